// The generators for RapidCheck: `rapidcheck diagrams|graphs|bounded` fails, and RapidCheck prints what it has shrunk to.
#include <bddsmith/rapidcheck.hpp>

#include <set>

static bool has_wide_level(const std::vector<bddsmith::node> &nodes, std::uint32_t vars) {
    std::set<std::uint32_t> tested;
    for (const bddsmith::node &node : nodes)
        if (node.var < vars && !tested.insert(node.var).second) return true;
    return false;
}

int main(int, char **args) {
    const std::string job = args[1];
    const bool is_bounded = job == "bounded";
    // The generators outlive their contexts.
    const auto diagrams = bddsmith::gen::diagrams(bddsmith::context(9), is_bounded ? 12 : 2, 132);
    const auto graphs = bddsmith::gen::graphs(bddsmith::context(bddsmith::options(6).kind(BDDSMITH_BCDD).roots(2)), 1, 30);
    return !rc::check([&] {
        const bddsmith::diagram drawn = job == "graphs" ? (*graphs).array() : *diagrams;
        RC_ASSERT(!has_wide_level(drawn.nodes, drawn.vars));
    });
}
