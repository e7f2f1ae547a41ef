// Samples a diagram from Java, through JNA and the shared library. docs/c.md says how to run it.

import com.sun.jna.Callback;
import com.sun.jna.IntegerType;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.IntByReference;
import com.sun.jna.ptr.PointerByReference;
import java.lang.ref.Reference;

public class Sample {
    public static class Size extends IntegerType {
        private static final long serialVersionUID = 1;

        public Size() {
            this(0);
        }

        public Size(long value) {
            super(Native.SIZE_T_SIZE, value, true);
        }
    }

    public interface Progress extends Callback {
        boolean invoke(double fraction, Pointer user);
    }

    /** The part of bddsmith.h that this program calls. A node is three ints: var, low and high. */
    public interface Bddsmith extends Library {
        String bddsmith_last_error();

        Pointer bddsmith_options_new(int vars);

        int bddsmith_options_set_progress(Pointer options, Progress progress, Pointer user);

        void bddsmith_options_free(Pointer options);

        int bddsmith_context_new(Pointer options, PointerByReference out);

        void bddsmith_context_free(Pointer context);

        int bddsmith_sample(
                Pointer context, Size size, long seed, long index, int[] nodes, Size capacity, IntByReference root);
    }

    private static final Bddsmith LIBRARY = Native.load("bddsmith", Bddsmith.class);

    private static void check(int status) {
        if (status != 0) throw new IllegalStateException(LIBRARY.bddsmith_last_error());
    }

    public static void main(String[] arguments) {
        final int vars = 9, size = 132, seed = 7;
        Progress progress = (fraction, user) -> {
            System.err.printf("%.0f%% done%n", 100 * fraction);
            return true; // false cancels the call
        };
        Pointer options = LIBRARY.bddsmith_options_new(vars);
        PointerByReference context = new PointerByReference();
        int[] nodes = new int[3 * size];
        IntByReference root = new IntByReference();
        try {
            check(LIBRARY.bddsmith_options_set_progress(options, progress, null));
            check(LIBRARY.bddsmith_context_new(options, context));
            check(LIBRARY.bddsmith_sample(context.getValue(), new Size(size), seed, 0, nodes, new Size(size), root));
        } finally {
            LIBRARY.bddsmith_context_free(context.getValue());
            LIBRARY.bddsmith_options_free(options);
            // JNA frees a callback that Java has collected.
            Reference.reachabilityFence(progress);
        }
        for (int i = 2; i <= root.getValue(); i++) // children come first
            System.out.printf("%d = x%d ? %d : %d%n", i, nodes[3 * i], nodes[3 * i + 2], nodes[3 * i + 1]);
    }
}
