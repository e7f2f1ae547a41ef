package bddsmith;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Makes a BDD package a driver for {@code bddsmith test} and {@code bench}: extend it, offer operations, and call
 * {@link #serve}. It needs Java 11, and no library. Any exception in a method is a fault.
 *
 * <p>Override {@link #terminal}, {@link #node} and {@link #inspect} if a node is cheap and its handles are
 * {@code equals}. Otherwise override {@link #loadOperand} and {@link #dumpResult}. The query "equal" is the package's
 * own equality.
 *
 * @param <F> the package's handle for a function
 */
public abstract class Driver<F> {
    /** Thrown by any method, it gives up the case as no fault. So does an {@link OutOfMemoryError}. */
    public static final class Skip extends RuntimeException {
        private static final long serialVersionUID = 1;

        public Skip(String reason) {
            super(reason);
        }
    }

    /** The methods do not suit the package, so no verdict on it can be true. */
    private static final class Unfit extends RuntimeException {
        private static final long serialVersionUID = 1;

        Unfit(String reason) {
            super(reason);
        }
    }

    /** What {@link #inspect} gives. */
    public static final class Top<F> {
        final int var;
        final F low, high;
        final double value;

        /** A decision node, with any negation applied to its children. */
        public Top(int var, F low, F high) {
            this(var, low, high, 0);
        }

        /** A terminal: 0 for false, 1 for true, or the number of an "add". */
        public Top(double value) {
            this(-1, null, null, value);
        }

        private Top(int var, F low, F high, double value) {
            this.var = var;
            this.low = low;
            this.high = high;
            this.value = value;
        }
    }

    /** A package recurses once for each variable, and a case may have thousands. */
    private static final long STACK_BYTES = 1L << 29;

    /** These give their argument. */
    private static final Set<String> CHANGE_THE_MANAGER = Set.of("reorder", "sift", "collect");

    private final String kind;
    private final Map<String, Object> greeting = new LinkedHashMap<>(), limits = new LinkedHashMap<>();
    private final Map<String, Function<Step<F>, F>> functions = new LinkedHashMap<>();
    private final Map<String, Function<Step<F>, Object>> queries = new LinkedHashMap<>();
    private int timedSize;

    /** The kind is "bdd", "bcdd", "zdd", "qdd" or "add". A "bcdd" needs the op "not". */
    protected Driver(String name, String kind) {
        this.kind = kind;
        greeting.putAll(Map.of("name", name, "kind", kind, "timed", true, "limits", limits));
    }

    /** For 0 false, and for 1 true. In an "add" it may be any whole number. */
    protected F terminal(int value) {
        throw new Unfit("the driver needs `terminal` and `node`, or `loadOperand`");
    }

    protected F node(int var, F low, F high) {
        throw new Unfit("the driver needs `node`, or `loadOperand`");
    }

    protected Top<F> inspect(F f) {
        throw new Unfit("the driver needs `inspect`, or `dumpResult`");
    }

    /** Builds a whole operand. */
    protected F loadOperand(Operand operand) {
        List<F> built = new ArrayList<>();
        Function<Integer, F> follow = edge -> edge < 0 ? negation(built.get(~edge)) : built.get(edge);
        for (int[] node : operand.nodes) {
            boolean isTerminal = node[0] == operand.vars;
            built.add(isTerminal ? terminal(operand.values[node[1]]) : node(node[0], follow.apply(node[1]), follow.apply(node[2])));
        }
        return follow.apply(operand.root);
    }

    /** Writes a node for each of the package's, so that one too many shows. It gives the root's edge. */
    protected int dumpResult(F f, Dump out) {
        // The root's own children may be new each time, as where `inspect` copies a whole result.
        if (innerChildren(f).stream().anyMatch(child -> !innerChildren(child).equals(innerChildren(child)))) {
            throw new Unfit("`inspect` gives new handles for the same node. Such a package needs `dumpResult` in its driver");
        }
        return visit(f, 0, new HashMap<>(), out);
    }

    /** Starts a case. Unless there is an {@link #order}, the variables are in the order of their numbers. */
    protected void begin(int vars) {}

    /** Ends a case before it is answered. This is the place to free its functions or its manager. */
    protected void end() {}

    /** Every variable, top first. Unless this is null, the package may reorder whenever it likes. */
    protected int[] order() {
        return null;
    }

    /**
     * From {@link #begin} on: about how many nodes a timed case needs, or 0 in a test. A test is best with tiny tables,
     * and a timed case with the settings that the package recommends and with empty caches.
     */
    protected final int timedSize() {
        return timedSize;
    }

    /** Offers an op that gives a function. */
    protected final void op(String name, Function<Step<F>, F> op) {
        functions.put(name, op);
    }

    /** Offers "reorder", "sift" or "collect". All handles must stay good. */
    protected final void action(String name, Consumer<Step<F>> action) {
        functions.put(name, step -> {
            action.accept(step);
            return step.f;
        });
    }

    /**
     * Offers "count" (a BigInteger or a Double), "support" (an ascending int[]), "equal" (a Boolean), "pick" (a boolean[]
     * or null) or "cubes" (a list of strings).
     */
    protected final void query(String name, Function<Step<F>, Object> query) {
        queries.put(name, query);
    }

    /** That of the package, for the record of a benchmark. */
    protected final void packageVersion(String version) {
        greeting.put("version", version);
    }

    /** The most variables, and the most nodes of an operand. */
    protected final void limit(int maxVars, int maxSize) {
        greeting.putAll(Map.of("max_vars", maxVars, "max_size", maxSize));
    }

    /** The same for one op. */
    protected final void limit(String op, int maxVars, int maxSize) {
        limits.put(op, Map.of("max_vars", maxVars, "max_size", maxSize));
    }

    /** Answers cases until the input ends. What the package prints meanwhile goes to stderr. */
    public final void serve() throws InterruptedException {
        if (kind.equals("bcdd") && !functions.containsKey("not")) throw new IllegalStateException("a bcdd needs the op not");
        List<String> ops = new ArrayList<>(functions.keySet());
        ops.addAll(queries.keySet());
        greeting.put("ops", ops);
        Thread thread = new Thread(null, this::loop, "driver", STACK_BYTES);
        thread.start();
        thread.join();
    }

    private void loop() {
        PrintStream out = System.out;
        System.setOut(System.err);
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        try {
            for (Object answer = greeting; ; ) {
                out.append(Json.write(answer, new StringBuilder()).append('\n')).flush();
                String line = in.readLine();
                if (line == null) return;
                answer = answer(line);
            }
        } catch (IOException failure) {
            throw new java.io.UncheckedIOException(failure);
        }
    }

    private Object answer(String line) {
        try {
            Map<?, ?> json = (Map<?, ?>) Json.read(line);
            Object size = json.containsKey("size") ? json.get("size") : line.length();
            timedSize = Boolean.TRUE.equals(json.get("timed")) ? (Integer) size : 0;
            begin((Integer) json.get("vars"));
            try {
                return results(json);
            } finally {
                end();
            }
        } catch (Skip | OutOfMemoryError reason) {
            return Map.of("skip", String.valueOf(reason.getMessage()));
        } catch (Unfit reason) {
            return Map.of("unfit", reason.getMessage());
        } catch (RuntimeException | Error error) {
            error.printStackTrace();
            return Map.of("error", error.toString());
        }
    }

    private Object results(Map<?, ?> json) {
        List<F> values = new ArrayList<>();
        List<Object> seconds = new ArrayList<>(), shown = new ArrayList<>();
        long start = System.nanoTime();
        for (Object operand : Step.items(json.get("operands"))) values.add(loadOperand(new Operand(kind, (Map<?, ?>) operand)));
        double load = (System.nanoTime() - start) / 1e9;
        for (Object item : Step.items(json.get("steps"))) {
            String name = (String) ((Map<?, ?>) item).get("op");
            Step<F> step = new Step<>((Map<?, ?>) item, values);
            Function<Step<F>, F> op = functions.get(name);
            Function<Step<F>, Object> query = queries.get(name);
            start = System.nanoTime();
            F function = op == null ? null : op.apply(step);
            Object value = op == null ? query.apply(step) : null;
            seconds.add((System.nanoTime() - start) / 1e9);
            values.add(CHANGE_THE_MANAGER.contains(name) ? step.f : function);
            if (op == null) shown.add(timedSize > 0 ? null : value);
            else shown.add(shown(values.get(values.size() - 1), (Integer) json.get("vars"), name));
        }
        if (timedSize == 0) return Map.of("results", shown);
        Map<String, Object> answer = new LinkedHashMap<>(Map.of("load", load, "seconds", seconds, "sizes", shown));
        answer.put("order", order());
        return answer;
    }

    private List<F> innerChildren(F f) {
        Top<F> top = inspect(f);
        List<F> children = top.var < 0 ? new ArrayList<>() : new ArrayList<>(List.of(top.low, top.high));
        children.removeIf(child -> inspect(child).var < 0);
        return children;
    }

    private int visit(F f, int depth, Map<F, Integer> edges, Dump out) {
        Integer known = edges.get(f);
        if (known != null) return known;
        if (depth > 2 * out.vars + 16) throw new IllegalStateException("a path is far longer than there are variables");
        Top<F> top = inspect(f);
        int edge = top.var < 0
                ? out.newTerminal(top.value)
                : out.node(top.var, visit(top.low, depth + 1, edges, out), visit(top.high, depth + 1, edges, out));
        edges.put(f, edge);
        if (kind.equals("bcdd")) edges.put(negation(f), ~edge);
        return edge;
    }

    private F negation(F f) {
        return functions.get("not").apply(new Step<>(Map.of("args", new int[] {0}), List.of(f)));
    }

    /** As the answer has it: in a timed case, only its size. */
    private Object shown(F f, int vars, String op) {
        Dump out = new Dump(kind, vars);
        int root = dumpResult(f, out);
        if (timedSize > 0) return out.size();
        Map<String, Object> json = out.json(root);
        // After `reorder`, the order is to be the one that was asked for.
        if (!op.equals("reorder")) json.put("order", order());
        return json;
    }
}
