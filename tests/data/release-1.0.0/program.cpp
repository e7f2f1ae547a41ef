// A program written against release 1.0.0. It must go on compiling and exiting with 0. Never change it.
#include <bddsmith.hpp>

static bddsmith::options &narrow(bddsmith::options &options) { return options.max_width(4); }

int main() {
    bddsmith::options named(6);
    bddsmith::options &same = named.kind(BDDSMITH_BCDD).support(BDDSMITH_SUPPORT_TOP);
    narrow(same).level_nodes(2, 1, 3).threads(1).memory_limit(1 << 30).work_limit(1e12);
    named.method(BDDSMITH_METHOD_EXACT).sweeps(0).progress(nullptr, nullptr);
    const bddsmith::context context(named);
    const bddsmith::context chained(bddsmith::options(3).kind(BDDSMITH_ZDD).profile({1, 2, 2}));
    const bddsmith::context passed_on(narrow(bddsmith::options(5).threads(1)));

    const bddsmith::diagram sample = context.sample(14, 7, 1);
    const bddsmith::diagram written{BDDSMITH_BDD, 1, {{1, 0, 0}, {1, 1, 1}, {0, 0, 1}}, 2};
    const auto &[kind, vars, nodes, root] = written;
    std::size_t listed = 0;
    for (const bddsmith::diagram &diagram : chained.list(7)) listed += diagram.size() == 7;
    const bool holds = &same == &named && context.unrank(14, context.rank(sample)) == sample &&
                       context.samples(14, 14, false, 7, 0, 2).at(1) == sample &&
                       bddsmith::diagram::read(sample.write("dddmp")).at(0) == sample &&
                       written.convert(BDDSMITH_QDD).evaluate({true}) && written.view().size == 3 &&
                       kind == BDDSMITH_BDD && vars == 1 && nodes.size() == 3 && root == 2 &&
                       listed == 74 && chained.count(7) == "74" && passed_on.sizes().first == 2;
    return !holds;
}
