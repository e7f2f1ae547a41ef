// A driver in C++, for a quasi-reduced package that can only negate and count, and that prints as it goes.
#include <bddsmith/driver.h>

#include <array>
#include <map>
#include <vector>

using F = bddsmith_fn;

static std::vector<std::array<F, 3>> nodes(2);
static std::map<std::array<F, 3>, F> unique;

static F node(uint32_t var, F low, F high) {
    const auto [place, is_new] = unique.insert({{var, low, high}, nodes.size()});
    if (is_new) nodes.push_back(place->first);
    return place->second;
}

static F negate(F f) { return f < 2 ? !f : node(static_cast<uint32_t>(nodes[f][0]), negate(nodes[f][1]), negate(nodes[f][2])); }
static double count(F f) { return f < 2 ? static_cast<double>(f) : count(nodes[f][1]) + count(nodes[f][2]); }

int main() {
    bddsmith_driver driver{};
    driver.name = "plain", driver.kind = "qdd", driver.max_vars = 8, driver.max_size = 30;
    driver.begin = [](uint32_t) { puts("a case begins"), fflush(stdout); };
    driver.terminal = [](bool value) { return F{value}; };
    driver.node = node;
    driver.inspect = [](F f, F *low, F *high) {
        *low = nodes[f][1], *high = nodes[f][2];
        return f < 2 ? BDDSMITH_IS_FALSE + static_cast<uint32_t>(f) : static_cast<uint32_t>(nodes[f][0]);
    };
    driver.op_not = negate;
    driver.op_count = [](F f) { return count(f) > 200 ? static_cast<double>(bddsmith_skip("a \"large\" count")) : count(f); };
    return bddsmith_drive(&driver);
}
