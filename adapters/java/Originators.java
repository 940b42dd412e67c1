import java.io.IOException;
import java.util.List;
import org.bouncycastle.asn1.*;
import org.bouncycastle.asn1.cms.*;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.selector.X509CertificateHolderSelector;

/**
 * Bouncy Castle computes static-static key agreement, but cannot look up an originator's certificate. So
 * where a kari names a certificate that is at hand, the name is replaced with that certificate's key.
 */
final class Originators {
    static ContentInfo resolve(Case given, ContentInfo info) throws IOException {
        List<X509CertificateHolder> certificates = given.certificates("originator_cert", "certs");
        ASN1Encodable[] fields = ASN1Sequence.getInstance(info.getContent()).toArray();
        int at = 1;

        if (fields[at] instanceof ASN1TaggedObject carried) {
            ASN1Set choices = OriginatorInfo.getInstance(carried, false).getCertificates();

            for (ASN1Encodable choice : choices == null ? new DLSet() : choices)
                if (choice instanceof ASN1Sequence certificate)
                    certificates.add(new X509CertificateHolder(certificate.getEncoded()));
            at++;
        }

        ASN1Encodable[] recipients = ASN1Set.getInstance(fields[at]).toArray();

        for (int i = 0; i < recipients.length; i++)
            if (recipients[i] instanceof ASN1TaggedObject tagged && tagged.getTagNo() == 1)
                recipients[i] =
                    new RecipientInfo(resolve(KeyAgreeRecipientInfo.getInstance(tagged, false), certificates))
                        .toASN1Primitive();
        fields[at] = new DLSet(recipients);
        return new ContentInfo(info.getContentType(), new DLSequence(fields));
    }

    private static KeyAgreeRecipientInfo resolve(
        KeyAgreeRecipientInfo kari, List<X509CertificateHolder> certificates) {
        OriginatorIdentifierOrKey originator = kari.getOriginator();
        IssuerAndSerialNumber name = originator.getIssuerAndSerialNumber();

        if (originator.getOriginatorKey() != null)
            return kari;

        X509CertificateHolderSelector selector = name != null
            ? new X509CertificateHolderSelector(name.getName(), name.getSerialNumber().getValue())
            : new X509CertificateHolderSelector(originator.getSubjectKeyIdentifier().getKeyIdentifier());

        for (X509CertificateHolder certificate : certificates) {
            SubjectPublicKeyInfo key = certificate.getSubjectPublicKeyInfo();

            if (selector.match(certificate))
                return new KeyAgreeRecipientInfo(new OriginatorIdentifierOrKey(new OriginatorPublicKey(
                                                     key.getAlgorithm(), key.getPublicKeyData().getBytes())),
                    kari.getUserKeyingMaterial(), kari.getKeyEncryptionAlgorithm(),
                    kari.getRecipientEncryptedKeys());
        }
        return kari;
    }
}
