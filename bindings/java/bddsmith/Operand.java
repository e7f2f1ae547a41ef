package bddsmith;

import java.util.Map;

/** A whole diagram, as the protocol has it. An edge is the place of an earlier node; in a "bcdd", ~place negates it. */
public final class Operand {
    public final int vars, root;

    /** Each is a variable, a low edge and a high edge. The terminals come first, with {@link #vars} as their variable. */
    public final int[][] nodes;

    /** The number of each terminal, which is 0 for false and 1 for true. */
    public final int[] values;

    Operand(String kind, Map<?, ?> json) {
        vars = (Integer) json.get("vars");
        root = (Integer) json.get("root");
        nodes = Step.items(json.get("nodes")).toArray(new int[0][]);
        values = kind.equals("bcdd") ? new int[] {1} : kind.equals("add") ? Step.ints(json.get("values")) : new int[] {0, 1};
    }
}
