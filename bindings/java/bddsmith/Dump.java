package bddsmith;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Takes the nodes of a result, children first. Both methods give an edge, which {@code ~} negates in a "bcdd". */
public final class Dump {
    final int vars;
    private final int firstPlace;
    private final boolean isAdd, isSigned;
    private final List<int[]> nodes = new ArrayList<>();
    private final List<Double> values = new ArrayList<>();
    private final Map<Double, Integer> terminals = new HashMap<>();

    Dump(String kind, int vars) {
        this.vars = vars;
        isAdd = kind.equals("add");
        isSigned = kind.equals("bcdd");
        // The terminals of an add are not known until the end, so until then terminal i has the edge ~i.
        firstPlace = isAdd ? 0 : isSigned ? 1 : 2;
    }

    /** 0 for false, 1 for true, or the number of an "add". It may be asked for any number of times. */
    public int terminal(double value) {
        return terminals.computeIfAbsent(value, this::newTerminal);
    }

    public int node(int var, int low, int high) {
        // In the protocol a high edge is never negated.
        int flip = isSigned && high < 0 ? ~0 : 0;
        nodes.add(new int[] {var, low ^ flip, high ^ flip});
        return (firstPlace + nodes.size() - 1) ^ flip;
    }

    int newTerminal(double value) {
        if (!isAdd) return (int) value - (isSigned ? 1 : 0);
        if (!Double.isFinite(value)) throw new ArithmeticException("a terminal is " + value);
        values.add(value);
        return -values.size();
    }

    int size() {
        return nodes.size();
    }

    Map<String, Object> json(int root) {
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
