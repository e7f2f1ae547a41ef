package bddsmith;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One call of an operation: its functions, and the other keys of the protocol. A list that it lacks is empty. */
public final class Step<F> {
    /** All its functions. */
    public final List<F> args = new ArrayList<>();
    /** The first three of those, or null. */
    public final F f, g, h;
    public final int[] vars, to, order;
    public final int var;
    public final List<Boolean> values = new ArrayList<>();
    public final List<String> cubes = new ArrayList<>();

    Step(Map<?, ?> json, List<F> functions) {
        for (int arg : ints(json.get("args"))) args.add(functions.get(arg));
        f = arg(0);
        g = arg(1);
        h = arg(2);
        vars = ints(json.get("vars"));
        to = ints(json.get("to"));
        order = ints(json.get("order"));
        var = json.containsKey("var") ? (Integer) json.get("var") : 0;
        items(json.get("values")).forEach(value -> values.add((Boolean) value));
        items(json.get("cubes")).forEach(cube -> cubes.add((String) cube));
    }

    private F arg(int place) {
        return place < args.size() ? args.get(place) : null;
    }

    static int[] ints(Object list) {
        return list instanceof int[] ? (int[]) list : new int[0];
    }

    static List<?> items(Object list) {
        return list instanceof List ? (List<?>) list : List.of();
    }
}
