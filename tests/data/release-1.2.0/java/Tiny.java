import bddsmith.Driver;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;

/** A tiny package on the helper for Java, which prints as it goes: `java Tiny KIND [faulty]`. */
public final class Tiny extends Driver<Integer> {
    private static final int TERMINAL = Integer.MAX_VALUE;

    private final List<List<Integer>> nodes = new ArrayList<>();
    private final Map<List<Integer>, Integer> unique = new HashMap<>();
    private int vars;

    /** Its nodes have no negated edges. As a "bcdd", the helper merges each with its negation. */
    private Tiny(String kind, boolean isFaulty) {
        super("Tiny \"" + kind + "\"", kind);
        limit(12, 100);
        limit("restrict", 6, 100);
        op("not", step -> apply((a, b) -> 1 - a, step.f, step.f, new HashMap<>()));
        op("and", step -> apply((a, b) -> a & b, step.f, step.g, new HashMap<>()));
        op("plus", step -> apply(Integer::sum, step.f, step.g, new HashMap<>()));
        op("restrict", step -> {
            int f = step.f;
            for (int i = 0; i < step.vars.length; i++) f = fixed(f, step.vars[i], step.values.get(i));
            return f;
        });
        action("collect", step -> {
            if (isFaulty && vars > 2) throw new IllegalStateException("the table is torn");
        });
        query("equal", step -> step.f.equals(step.g));
        query("count", step -> BigInteger.valueOf(count(step.f)));
    }

    private int make(int var, int low, int high) {
        return unique.computeIfAbsent(List.of(var, low, high), node -> {
            nodes.add(node);
            return nodes.size() - 1;
        });
    }

    private int side(int f, int var, boolean isHigh) {
        return nodes.get(f).get(0) == var ? nodes.get(f).get(isHigh ? 2 : 1) : f;
    }

    private int apply(IntBinaryOperator rule, int f, int g, Map<List<Integer>, Integer> known) {
        int var = Math.min(nodes.get(f).get(0), nodes.get(g).get(0));
        if (var == TERMINAL) return terminal(rule.applyAsInt(nodes.get(f).get(1), nodes.get(g).get(1)));
        if (!known.containsKey(List.of(f, g))) {
            int low = apply(rule, side(f, var, false), side(g, var, false), known);
            known.put(List.of(f, g), node(var, low, apply(rule, side(f, var, true), side(g, var, true), known)));
        }
        return known.get(List.of(f, g));
    }

    private int fixed(int f, int var, boolean value) {
        int top = nodes.get(f).get(0);
        if (top >= var) return side(f, var, value);
        return node(top, fixed(side(f, top, false), var, value), fixed(side(f, top, true), var, value));
    }

    private long count(int f) {
        int top = nodes.get(f).get(0);
        return top == TERMINAL ? (long) nodes.get(f).get(1) << vars : (count(side(f, top, false)) + count(side(f, top, true))) / 2;
    }

    @Override
    protected void begin(int vars) {
        System.out.println("a case begins");
        this.vars = vars;
    }

    @Override
    protected void end() {
        nodes.clear();
        unique.clear();
    }

    @Override
    protected int[] order() {
        return IntStream.range(0, vars).toArray();
    }

    @Override
    protected Integer terminal(int value) {
        return make(TERMINAL, value, value);
    }

    @Override
    protected Integer node(int var, Integer low, Integer high) {
        return low.equals(high) ? low : make(var, low, high);
    }

    @Override
    protected Top<Integer> inspect(Integer f) {
        List<Integer> node = nodes.get(f);
        return node.get(0) == TERMINAL ? new Top<>(node.get(1)) : new Top<>(node.get(0), node.get(1), node.get(2));
    }

    public static void main(String[] args) throws InterruptedException {
        new Tiny(args[0], args.length > 1).serve();
    }
}
