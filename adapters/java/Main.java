import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.security.NoSuchAlgorithmException;
import java.security.Provider;
import java.security.Security;
import java.util.regex.Pattern;
import org.bouncycastle.jce.provider.BouncyCastleProvider;

/** Prints the version, then answers each line from bouncycastle.py with a result and a detail. */
final class Main {
    private static final Pattern LACKS = Pattern.compile(
        "no support|not supported|unsupported|unknown (\\w+ )*(algorithm|type|scheme)|no such algorithm",
        Pattern.CASE_INSENSITIVE);

    public static void main(String[] arguments) throws IOException {
        Provider provider = new BouncyCastleProvider();
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));

        Security.addProvider(provider);
        System.out.println("Bouncy Castle " + provider.getVersionStr());
        for (String line; (line = input.readLine()) != null;)
            System.out.println(answer(new Case(line)).replaceAll("\\s+", " "));
    }

    private static String answer(Case given) {
        try {
            Layer.read(given);
            return "accept";
        } catch (StackOverflowError | OutOfMemoryError crash) {
            return "error " + crash;
        } catch (Exception refusal) {
            StringBuilder detail = new StringBuilder();
            boolean lacks = false;

            for (Throwable cause = refusal; cause != null; cause = cause.getCause()) {
                String words = cause.getMessage() == null ? cause.toString() : cause.getMessage();

                lacks |= cause instanceof UnsupportedOperationException
                    || cause instanceof NoSuchAlgorithmException || LACKS.matcher(words).find();
                if (detail.indexOf(words) < 0)
                    detail.append(detail.length() == 0 ? "" : ": ").append(words);
            }
            return (lacks ? "unsupported " : "reject ") + detail;
        }
    }
}
