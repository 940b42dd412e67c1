import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.util.encoders.Hex;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;

/** The fields of one case, which come as words of the form NAME=HEX. */
final class Case {
    private final Map<String, String> fields = new HashMap<>();

    Case(String line) {
        for (String word : line.split(" ")) {
            String[] parts = word.split("=", 2);

            fields.put(parts[0], new String(Hex.decode(parts[1]), StandardCharsets.UTF_8));
        }
    }

    boolean has(String name) {
        return fields.containsKey(name);
    }

    String text(String name) {
        if (!has(name))
            throw new IllegalArgumentException("the case gives no " + name);
        return fields.get(name);
    }

    byte[] hex(String name) {
        return Hex.decode(text(name));
    }

    byte[] file(String name) throws IOException {
        return Files.readAllBytes(Path.of(text(name)));
    }

    PrivateKey privateKey() throws IOException {
        return BouncyCastleProvider.getPrivateKey(
            PrivateKeyInfo.getInstance(blocks("key", "PRIVATE KEY").get(0)));
    }

    /** The certificates in those of these fields that the case has. */
    List<X509CertificateHolder> certificates(String... names) throws IOException {
        List<X509CertificateHolder> certificates = new ArrayList<>();

        for (String name : names)
            if (has(name))
                for (byte[] block : blocks(name, "CERTIFICATE"))
                    certificates.add(new X509CertificateHolder(block));
        return certificates;
    }

    private List<byte[]> blocks(String name, String label) throws IOException {
        byte[] bytes = file(name);
        String text = new String(bytes, StandardCharsets.ISO_8859_1);
        List<byte[]> blocks = new ArrayList<>();

        if (!text.contains("-----BEGIN "))
            return List.of(bytes);
        try (PemReader reader = new PemReader(new StringReader(text))) {
            for (PemObject block; (block = reader.readPemObject()) != null;)
                if (block.getType().equals(label))
                    blocks.add(block.getContent());
        }
        return blocks;
    }
}
