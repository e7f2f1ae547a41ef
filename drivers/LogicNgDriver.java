import bddsmith.Driver;
import java.util.stream.IntStream;
import org.logicng.formulas.FormulaFactory;
import org.logicng.knowledgecompilation.bdds.jbuddy.BDDConstruction;
import org.logicng.knowledgecompilation.bdds.jbuddy.BDDKernel;
import org.logicng.knowledgecompilation.bdds.jbuddy.BDDOperations;

/** The BDDs of LogicNG 2, whose jar is on the class path. A handle is the number of a node. */
public final class LogicNgDriver extends Driver<Integer> {
    private BDDKernel kernel;
    private BDDConstruction construction;
    private int vars;

    private LogicNgDriver() {
        super("LogicNG", "bdd");
        op("not", step -> keep(construction.not(step.f)));
        op("and", step -> keep(construction.and(step.f, step.g)));
        op("or", step -> keep(construction.or(step.f, step.g)));
        op("xor", step -> keep(construction.not(keep(construction.equivalence(step.f, step.g)))));
        op("exists", step -> keep(construction.exists(step.f, cube(step.vars, var -> true))));
        op("forall", step -> keep(construction.forAll(step.f, cube(step.vars, var -> true))));
        op("restrict", step -> keep(construction.restrict(step.f, cube(step.vars, step.values::get))));
        action("reorder", step -> reorder(step.order));
        query("equal", step -> step.f.equals(step.g));
        query("count", step -> new BDDOperations(kernel).satCount(step.f));
    }

    /** The kernel of a case is dropped whole, so nothing is released. */
    private int keep(int f) {
        return kernel.addRef(f, null);
    }

    private int cube(int[] vars, java.util.function.IntPredicate isTrueAt) {
        int cube = BDDKernel.BDD_TRUE;
        for (int i = vars.length - 1; i >= 0; i--) {
            int literal = isTrueAt.test(i) ? construction.ithVar(vars[i]) : construction.nithVar(vars[i]);
            cube = keep(construction.and(cube, literal));
        }
        return cube;
    }

    private void reorder(int[] order) {
        for (int level = 0; level < vars; level++) {
            int there = kernel.getCurrentVarOrder()[level];
            if (there != order[level]) kernel.getReordering().swapVariables(there, order[level]);
        }
    }

    @Override
    protected void begin(int vars) {
        this.vars = vars;
        int table = timedSize() > 0 ? 4 * timedSize() + 10_000 : 2 * vars + 200;
        kernel = new BDDKernel(new FormulaFactory(), vars, table, table / 10);
        construction = new BDDConstruction(kernel);
    }

    @Override
    protected int[] order() {
        return IntStream.of(kernel.getCurrentVarOrder()).limit(vars).toArray();
    }

    @Override
    protected Integer terminal(int value) {
        return value;
    }

    @Override
    protected Integer node(int var, Integer low, Integer high) {
        int ifTrue = keep(construction.and(construction.ithVar(var), high));
        return keep(construction.or(ifTrue, keep(construction.and(construction.nithVar(var), low))));
    }

    @Override
    protected Top<Integer> inspect(Integer f) {
        return f < 2 ? new Top<>(f) : new Top<>(construction.bddVar(f), construction.bddLow(f), construction.bddHigh(f));
    }

    public static void main(String[] args) throws InterruptedException {
        new LogicNgDriver().serve();
    }
}
