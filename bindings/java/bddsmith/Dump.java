package bddsmith;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** A result as the protocol has it, with a node for each of the package's, so that one too many shows. */
final class Dump<F> {
    private final int vars, firstPlace, root;
    private final boolean isAdd;
    private final Function<F, Driver.Top<F>> inspect;
    private final UnaryOperator<F> negate;
    private final List<int[]> nodes = new ArrayList<>();
    private final List<Double> values = new ArrayList<>();
    private final Map<F, Integer> edges = new HashMap<>();

    /** {@code negate} is null unless edges can be negated. */
    Dump(F f, int vars, boolean isAdd, Function<F, Driver.Top<F>> inspect, UnaryOperator<F> negate) {
        this.vars = vars;
        this.isAdd = isAdd;
        this.inspect = inspect;
        this.negate = negate;
        // The terminals of an add are not known until the end, so until then terminal i has the edge ~i.
        firstPlace = isAdd ? 0 : negate != null ? 1 : 2;
        root = visit(f, 0);
    }

    private int visit(F f, int depth) {
        Integer known = edges.get(f);
        if (known != null) return known;
        if (depth > 2 * vars + 16) throw new IllegalStateException("a path is far longer than there are variables");
        Driver.Top<F> top = inspect.apply(f);
        int edge;
        if (top.var >= 0) {
            int low = visit(top.low, depth + 1), high = visit(top.high, depth + 1);
            // In the protocol a high edge is never negated.
            int flip = negate != null && high < 0 ? ~0 : 0;
            edge = (firstPlace + nodes.size()) ^ flip;
            nodes.add(new int[] {top.var, low ^ flip, high ^ flip});
        } else if (isAdd) {
            if (!Double.isFinite(top.value)) throw new ArithmeticException("a terminal is " + top.value);
            edge = ~values.size();
            values.add(top.value);
        } else {
            edge = (int) top.value - (negate != null ? 1 : 0);
        }
        edges.put(f, edge);
        if (negate != null) edges.put(negate.apply(f), ~edge);
        return edge;
    }

    int size() {
        return nodes.size();
    }

    Map<String, Object> json() {
        List<int[]> all = new ArrayList<>();
        for (int place = 0; place < firstPlace + values.size(); place++) all.add(new int[] {vars, place, place});
        for (int[] node : nodes) all.add(new int[] {node[0], placed(node[1]), placed(node[2])});
        Map<String, Object> json = new HashMap<>(Map.of("root", placed(root), "nodes", all));
        if (isAdd) json.put("values", values);
        return json;
    }

    private int placed(int edge) {
        return isAdd && edge < 0 ? ~edge : edge + values.size();
    }
}
