import java.security.PrivateKey;
import java.util.List;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.cms.CMSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.cms.*;
import org.bouncycastle.cms.jcajce.*;

/** Opens a message as the first recipient that the case's credentials fit. */
final class Recipients {
    private static final List<ASN1ObjectIdentifier> WEAK_PWRI_CIPHERS =
        List.of(CMSAlgorithm.DES_CBC, CMSAlgorithm.RC2_CBC);

    private final Case given;
    private final boolean mac;
    private final boolean aead;
    private RecipientInformation used;

    Recipients(Case given, ASN1ObjectIdentifier contentType) {
        this.given = given;
        mac = contentType.equals(CMSObjectIdentifiers.authenticatedData);
        aead = contentType.equals(CMSObjectIdentifiers.authEnvelopedData);
    }

    byte[] open(RecipientInformationStore store) throws Exception {
        Exception refusal = new CMSException("no recipient matches");

        for (RecipientInformation information : store) {
            try {
                if (fits(information)) {
                    used = information;
                    return information.getContent(recipient(information));
                }
            } catch (CMSException | RuntimeException failure) {
                refusal = failure;
            }
        }
        throw refusal;
    }

    RecipientInformation used() {
        return used;
    }

    private boolean fits(RecipientInformation information) throws Exception {
        RecipientId id = information.getRID();

        if (information instanceof PasswordRecipientInformation pwri)
            return given.has(pwri.getKeyDerivationAlgorithm() == null ? "kek" : "password");
        if (id instanceof KEKRecipientId)
            return given.has("kek") && (!given.has("kek_id") || id.match(given.hex("kek_id")));
        return given.has("key") && (!given.has("cert") || id.match(given.certificates("cert").get(0)));
    }

    private Recipient recipient(RecipientInformation information) throws Exception {
        RecipientId id = information.getRID();

        if (information instanceof PasswordRecipientInformation pwri)
            return pwri(pwri);
        if (id instanceof KEKRecipientId)
            return kekri();
        return id instanceof KeyTransRecipientId ? ktri(given.privateKey()) : kari(given.privateKey());
    }

    private Recipient ktri(PrivateKey key) {
        return (mac    ? new JceKeyTransAuthenticatedRecipient(key)
                : aead ? new JceKeyTransAuthEnvelopedRecipient(key)
                       : new JceKeyTransEnvelopedRecipient(key))
            .setProvider("BC");
    }

    private Recipient kari(PrivateKey key) {
        if (!aead)
            return (mac ? new JceKeyAgreeAuthenticatedRecipient(key) : new JceKeyAgreeEnvelopedRecipient(key))
                .setProvider("BC");
        return new JceKeyAgreeRecipient(key) {
            @Override
            public RecipientOperator getRecipientOperator(AlgorithmIdentifier wrap,
                AlgorithmIdentifier cipher, SubjectPublicKeyInfo originator, ASN1OctetString ukm,
                byte[] wrapped) throws CMSException {
                return new RecipientOperator(
                    new Decryptor(extractSecretKey(wrap, cipher, originator, ukm, wrapped), cipher));
            }
        }.setProvider("BC");
    }

    private Recipient kekri() {
        SecretKey kek = new SecretKeySpec(given.hex("kek"), "RAW");

        if (!aead)
            return (mac ? new JceKEKAuthenticatedRecipient(kek) : new JceKEKEnvelopedRecipient(kek))
                .setProvider("BC");
        return new JceKEKRecipient(kek) {
            @Override
            public RecipientOperator getRecipientOperator(
                AlgorithmIdentifier wrap, AlgorithmIdentifier cipher, byte[] wrapped) throws CMSException {
                return new RecipientOperator(new Decryptor(extractSecretKey(wrap, cipher, wrapped), cipher));
            }
        }.setProvider("BC");
    }

    private Recipient pwri(PasswordRecipientInformation information) {
        AlgorithmIdentifier algorithm = information.getKeyEncryptionAlgorithm();
        char[] password = given.has("password") ? given.text("password").toCharArray() : new char[0];

        if (!algorithm.getAlgorithm().equals(PKCSObjectIdentifiers.id_alg_PWRI_KEK))
            throw new UnsupportedOperationException("Bouncy Castle has no key wrap but PWRI-KEK for a pwri");
        if (WEAK_PWRI_CIPHERS.contains(
                AlgorithmIdentifier.getInstance(algorithm.getParameters()).getAlgorithm()))
            throw new UnsupportedOperationException("Bouncy Castle has no DES or RC2 for a pwri");
        return new JcePasswordAuthenticatedRecipient(password) {
            /** RFC 3211 2.2: without a derivation algorithm, the KEK comes from outside. */
            @Override
            public byte[] calculateDerivedKey(int scheme, AlgorithmIdentifier derivation, int bits)
                throws CMSException {
                return derivation == null ? given.hex("kek")
                                          : super.calculateDerivedKey(scheme, derivation, bits);
            }

            @Override
            public RecipientOperator getRecipientOperator(AlgorithmIdentifier wrap,
                AlgorithmIdentifier content, byte[] kek, byte[] wrapped) throws CMSException {
                return mac ? super.getRecipientOperator(wrap, content, kek, wrapped)
                           : new RecipientOperator(
                               new Decryptor(extractSecretKey(wrap, content, kek, wrapped), content));
            }
        }.setProvider("BC");
    }
}
