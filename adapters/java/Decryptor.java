import java.io.InputStream;
import java.io.OutputStream;
import java.security.Key;
import javax.crypto.Cipher;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.cms.CMSException;
import org.bouncycastle.cms.jcajce.JceKEKEnvelopedRecipient;
import org.bouncycastle.jcajce.io.CipherInputStream;
import org.bouncycastle.operator.InputAEADDecryptor;

/**
 * Bouncy Castle's content cipher under a given key. The library has no ready decryptor for encrypted-data,
 * nor for auth-enveloped-data beyond key transport.
 */
final class Decryptor implements InputAEADDecryptor {
    /** Only a recipient can reach the helper that turns an AlgorithmIdentifier into a cipher. */
    private static final class Ciphers extends JceKEKEnvelopedRecipient {
        Ciphers() {
            super(null);
            setProvider("BC");
        }

        Cipher create(Key key, AlgorithmIdentifier algorithm) throws CMSException {
            return contentHelper.createContentCipher(key, algorithm);
        }
    }

    private final AlgorithmIdentifier algorithm;
    private final Cipher cipher;

    Decryptor(Key key, AlgorithmIdentifier algorithm) {
        this.algorithm = algorithm;
        try {
            cipher = new Ciphers().create(key, algorithm);
        } catch (CMSException refusal) {
            throw new IllegalArgumentException(refusal.getMessage(), refusal);
        }
    }

    @Override
    public AlgorithmIdentifier getAlgorithmIdentifier() {
        return algorithm;
    }

    @Override
    public InputStream getInputStream(InputStream encrypted) {
        return new CipherInputStream(encrypted, cipher);
    }

    @Override
    public OutputStream getAADStream() {
        return new OutputStream() {
            @Override
            public void write(int octet) {
                cipher.updateAAD(new byte[] {(byte) octet});
            }
        };
    }

    /** The cipher checks the tag itself, at the end of the stream. */
    @Override
    public byte[] getMAC() {
        return new byte[0];
    }
}
