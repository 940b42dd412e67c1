import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1InputStream;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.cms.AuthenticatedData;
import org.bouncycastle.asn1.cms.CMSObjectIdentifiers;
import org.bouncycastle.asn1.cms.ContentInfo;
import org.bouncycastle.cms.*;
import org.bouncycastle.cms.jcajce.ZlibExpanderProvider;
import org.bouncycastle.operator.DigestCalculatorProvider;
import org.bouncycastle.operator.jcajce.JcaDigestCalculatorProviderBuilder;

/** Reads the outermost layer of a message with the class that Bouncy Castle has for its content type. */
final class Layer implements CMSObjectIdentifiers {
    static void read(Case given) throws Exception {
        ContentInfo info = ContentInfo.getInstance(new ASN1InputStream(given.file("message")).readObject());

        if (given.text("op").equals("inspect"))
            parse(info);
        else
            Files.write(Path.of(given.text("out")), content(given, info));
    }

    private static void parse(ContentInfo info) throws Exception {
        ASN1ObjectIdentifier type = info.getContentType();

        if (type.equals(signedData))
            new CMSSignedData(info).getSignerInfos();
        else if (type.equals(envelopedData))
            new CMSEnvelopedData(info);
        else if (type.equals(authEnvelopedData))
            new CMSAuthEnvelopedData(info);
        else if (type.equals(authenticatedData))
            new CMSAuthenticatedData(info, digests());
        else if (type.equals(digestedData))
            new CMSDigestedData(info);
        else if (type.equals(encryptedData))
            new CMSEncryptedData(info);
        else if (type.equals(compressedData))
            new CMSCompressedData(info);
    }

    private static byte[] content(Case given, ContentInfo info) throws Exception {
        ASN1ObjectIdentifier type = info.getContentType();

        if (type.equals(data))
            return octets(info);
        if (type.equals(signedData))
            return signed(given, info);
        if (type.equals(digestedData))
            return digested(given, info);
        if (type.equals(compressedData))
            return new CMSCompressedData(info).getContent(new ZlibExpanderProvider());
        if (type.equals(encryptedData))
            return new CMSEncryptedData(info).getContent(
                algorithm -> new Decryptor(new SecretKeySpec(given.hex("secret_key"), "RAW"), algorithm));

        Recipients recipients = new Recipients(given, type);

        if (type.equals(envelopedData))
            return recipients.open(
                new CMSEnvelopedData(Originators.resolve(given, info)).getRecipientInfos());
        if (type.equals(authEnvelopedData))
            return recipients.open(
                new CMSAuthEnvelopedData(Originators.resolve(given, info)).getRecipientInfos());
        if (type.equals(authenticatedData))
            return authenticated(given, info, recipients);
        throw new UnsupportedOperationException("Bouncy Castle has no content type " + type);
    }

    private static byte[] signed(Case given, ContentInfo info) throws Exception {
        CMSSignedData message = given.has("content")
            ? new CMSSignedData(new CMSProcessableByteArray(given.file("content")), info)
            : new CMSSignedData(info);

        if (!given.text("op").equals("extract"))
            Signers.verify(given, message);
        if (message.getSignedContent() == null)
            throw new CMSException("the message has no content");
        if (message.getSignedContent().getContent() instanceof ASN1Encodable pkcs7)
            return pkcs7.toASN1Primitive().getEncoded();
        return bytes(message.getSignedContent());
    }

    private static byte[] digested(Case given, ContentInfo info) throws Exception {
        CMSDigestedData message = new CMSDigestedData(info);

        if (given.has("content"))
            throw new UnsupportedOperationException("Bouncy Castle has no detached digested-data");
        if (!given.text("op").equals("extract") && !message.verify(digests()))
            throw new CMSException("the digest is wrong");
        return bytes(message.getDigestedContent());
    }

    /** Bouncy Castle computes the MAC and the digest, and leaves comparing them to its caller. */
    private static byte[] authenticated(Case given, ContentInfo info, Recipients recipients)
        throws Exception {
        if (given.has("content"))
            throw new UnsupportedOperationException("Bouncy Castle has no detached authenticated-data");
        if (given.text("op").equals("extract"))
            return octets(AuthenticatedData.getInstance(info.getContent()).getEncapsulatedContentInfo());

        CMSAuthenticatedData message = new CMSAuthenticatedData(Originators.resolve(given, info), digests());
        byte[] content = recipients.open(message.getRecipientInfos());

        if (!Arrays.equals(message.getMac(), recipients.used().getMac()))
            throw new CMSException("the MAC is wrong");
        if (message.getAuthAttrs() != null
            && !Arrays.equals(message.getContentDigest(), recipients.used().getContentDigest()))
            throw new CMSException("the message digest is wrong");
        return content;
    }

    private static DigestCalculatorProvider digests() throws Exception {
        return new JcaDigestCalculatorProviderBuilder().setProvider("BC").build();
    }

    private static byte[] octets(ContentInfo info) {
        return ASN1OctetString.getInstance(info.getContent()).getOctets();
    }

    private static byte[] bytes(CMSProcessable content) throws Exception {
        ByteArrayOutputStream out = new ByteArrayOutputStream();

        content.write(out);
        return out.toByteArray();
    }
}
