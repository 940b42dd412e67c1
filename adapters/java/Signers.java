import java.security.PublicKey;
import java.util.List;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cms.*;
import org.bouncycastle.cms.jcajce.JcaSimpleSignerInfoVerifierBuilder;
import org.bouncycastle.jce.provider.BouncyCastleProvider;

/** Checks every signature and countersignature against a bare public key, so that trust plays no part. */
final class Signers {
    static void verify(Case given, CMSSignedData message) throws Exception {
        List<X509CertificateHolder> certificates = given.certificates("certs");

        certificates.addAll(message.getCertificates().getMatches(null));
        if (message.getSignerInfos().size() == 0)
            throw new CMSException("the message has no signer");
        verify(message.getSignerInfos(), certificates);
    }

    private static void verify(SignerInformationStore signers, List<X509CertificateHolder> certificates)
        throws Exception {
        for (SignerInformation signer : signers) {
            X509CertificateHolder certificate =
                certificates.stream()
                    .filter(signer.getSID()::match)
                    .findFirst()
                    .orElseThrow(() -> new CMSException("no certificate matches the signer"));
            PublicKey key = BouncyCastleProvider.getPublicKey(keyInfo(certificate, certificates));

            if (key == null)
                throw new UnsupportedOperationException("Bouncy Castle lacks the signer's kind of key");
            if (!signer.verify(new JcaSimpleSignerInfoVerifierBuilder().setProvider("BC").build(key)))
                throw new CMSException(
                    (signer.isCounterSignature() ? "a countersignature" : "a signature") + " is wrong");
            verify(signer.getCounterSignatures(), certificates);
        }
    }

    /** RFC 3370 3.1: a DSA key without parameters has its issuer's. Path validation would supply them. */
    private static SubjectPublicKeyInfo keyInfo(
        X509CertificateHolder subject, List<X509CertificateHolder> certificates) {
        SubjectPublicKeyInfo key = subject.getSubjectPublicKeyInfo();

        if (key.getAlgorithm().getAlgorithm().equals(X9ObjectIdentifiers.id_dsa)
            && key.getAlgorithm().getParameters() == null)
            for (X509CertificateHolder issuer : certificates)
                if (issuer.getSubject().equals(subject.getIssuer()))
                    return new SubjectPublicKeyInfo(
                        issuer.getSubjectPublicKeyInfo().getAlgorithm(), key.getPublicKeyData().getBytes());
        return key;
    }
}
