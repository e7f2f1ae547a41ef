import bddsmith.Driver;
import bddsmith.Dump;
import bddsmith.Operand;

/** A package whose handles are never equal, and which can only copy: `java Arrays KIND [inspects]`. */
public final class Arrays extends Driver<Arrays.Function> {
    static final class Function {
        final Operand array;
        final int root;

        Function(Operand array, int root) {
            this.array = array;
            this.root = root;
        }
    }

    private final boolean inspects;

    private Arrays(String kind, boolean inspects) {
        super("Arrays", kind);
        this.inspects = inspects;
        op("reload", step -> new Function(step.f.array, step.f.root));
        if (kind.equals("bcdd")) op("not", step -> new Function(step.f.array, ~step.f.root));
    }

    @Override
    protected Function loadOperand(Operand operand) {
        return new Function(operand, operand.root);
    }

    @Override
    protected Top<Function> inspect(Function f) {
        int[] node = f.array.nodes[f.root];
        if (node[0] == f.array.vars) return new Top<>(f.root);
        return new Top<>(node[0], new Function(f.array, node[1]), new Function(f.array, node[2]));
    }

    @Override
    protected int dumpResult(Function f, Dump out) {
        return inspects ? super.dumpResult(f, out) : written(f.array, f.root, new Integer[f.array.nodes.length], out);
    }

    private static int written(Operand array, int edge, Integer[] known, Dump out) {
        if (edge < 0) return ~written(array, ~edge, known, out);
        int[] node = array.nodes[edge];
        if (node[0] == array.vars) return out.terminal(array.values[edge]);
        if (known[edge] == null) known[edge] = out.node(node[0], written(array, node[1], known, out), written(array, node[2], known, out));
        return known[edge];
    }

    public static void main(String[] args) throws InterruptedException {
        new Arrays(args[0], args.length > 1).serve();
    }
}
