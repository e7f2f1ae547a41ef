// Adiar. It keeps each function in a file of its own and has no unique table, so the driver loads and dumps whole
// diagrams. Adiar has no public way to read a diagram's nodes, so `dump` takes its internal stream.
#include <adiar/adiar.h>
#include <adiar/internal/io/node_ifstream.h>
#include <bddsmith/driver.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <vector>

using adiar::bdd;
using F = bddsmith_fn;
using Label = bdd::label_type;

// Adiar works on disk past this much. It asks for at least 128 MiB.
constexpr size_t MEMORY = size_t{1} << 30;

static Label var_count;

static F keep(const bdd &f) { return reinterpret_cast<F>(new bdd(f)); }
static const bdd &of(F f) { return *reinterpret_cast<bdd *>(f); }

// The builder takes the levels from the bottom up.
static F load(const bddsmith_operand *operand) {
    if (operand->root < 2) return keep(adiar::bdd_terminal(operand->root));
    std::vector<int> places(operand->size - 2);
    std::iota(places.begin(), places.end(), 2);
    std::stable_sort(places.begin(), places.end(), [&](int a, int b) { return operand->nodes[a].var > operand->nodes[b].var; });
    adiar::bdd_builder builder;
    std::vector<adiar::bdd_ptr> built(operand->size);
    built[0] = builder.add_node(false), built[1] = builder.add_node(true);
    for (const int place : places) {
        const bddsmith_operand_node &node = operand->nodes[place];
        built[place] = builder.add_node(node.var, built[node.low], built[node.high]);
    }
    return keep(builder.build());
}

static int dump(F f) {
    if (adiar::bdd_isterminal(of(f))) return bddsmith_dump_terminal(adiar::bdd_istrue(of(f)));
    std::map<bdd::pointer_type, int> edges;
    const auto edge = [&](bdd::pointer_type child) { return child.is_terminal() ? bddsmith_dump_terminal(child.value()) : edges.at(child); };
    int last = 0;
    for (adiar::internal::node_ifstream<true> from_below(of(f)); from_below.can_pull();) {
        const auto node = from_below.pull();
        last = edges[node.uid()] = bddsmith_dump_node(node.label(), edge(node.low()), edge(node.high()));
    }
    return last;
}

static adiar::predicate<Label> among(const int *vars, int count) {
    std::vector<bool> is_listed(var_count);
    while (count--) is_listed[vars[count]] = true;
    return [is_listed](Label var) { return is_listed[var]; };
}

static F cofactor(F f, int *vars, int *values, int count) {
    std::vector<adiar::pair<Label, bool>> fixed;
    while (count--) fixed.emplace_back(vars[count], values[count]);
    std::sort(fixed.begin(), fixed.end());
    return keep(adiar::bdd_restrict(of(f), fixed.begin(), fixed.end()));
}

static bool pick(F f, char *values) {
    if (adiar::bdd_isfalse(of(f))) return false;
    adiar::bdd_satmin(of(f), [&](adiar::pair<Label, bool> literal) { values[literal.first] = literal.second; });
    return true;
}

int main() {
    // A count is a uint64_t.
    static const bddsmith_op_limit limits[] = {{"count", 63, 0}, {nullptr, 0, 0}};
    bddsmith_driver driver{};
    driver.name = "Adiar", driver.limits = limits, driver.load = load, driver.dump = dump;
    driver.begin = [](uint32_t vars) { var_count = vars; };
    driver.release = [](F f) { delete &of(f); };
    driver.equal = [](F f, F g) { return of(f) == of(g); };
    driver.op_not = [](F f) { return keep(~of(f)); };
    driver.op_and = [](F f, F g) { return keep(of(f) & of(g)); };
    driver.op_or = [](F f, F g) { return keep(of(f) | of(g)); };
    driver.op_xor = [](F f, F g) { return keep(of(f) ^ of(g)); };
    driver.op_diff = [](F f, F g) { return keep(adiar::bdd_diff(of(f), of(g))); };
    driver.op_ite = [](F f, F g, F h) { return keep(adiar::bdd_ite(of(f), of(g), of(h))); };
    driver.op_exists = [](F f, int *vars, int count) { return keep(adiar::bdd_exists(of(f), among(vars, count))); };
    driver.op_forall = [](F f, int *vars, int count) { return keep(adiar::bdd_forall(of(f), among(vars, count))); };
    driver.op_and_exists = [](F f, F g, int *vars, int count) { return keep(adiar::bdd_relprod(of(f), of(g), among(vars, count))); };
    driver.op_relnext = [](F states, F relation) { return keep(adiar::bdd_relnext(of(states), of(relation))); };
    driver.op_relprev = [](F states, F relation) { return keep(adiar::bdd_relprev(of(states), of(relation))); };
    driver.op_restrict = cofactor, driver.op_pick = pick;
    driver.op_count = [](F f) { return static_cast<double>(adiar::bdd_satcount(of(f), var_count)); };
    driver.op_support = [](F f, char *is_needed) { adiar::bdd_support(of(f), [&](Label var) { is_needed[var] = 1; }); };
    adiar::adiar_init(MEMORY);
    const int status = bddsmith_drive(&driver);
    adiar::adiar_deinit();
    return status;
}
