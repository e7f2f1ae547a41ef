#include "arrays.h"

static array *all[1000];
static size_t used;

static array *new_array(int vars, int size, int root, const bddsmith_operand_node *nodes) {
    array *made = all[used++] = malloc(sizeof *made + (size_t)size * sizeof *nodes);
    *made = (array){vars, size, root};
    memcpy(made->nodes, nodes, (size_t)size * sizeof *nodes);
    return made;
}

void free_all(void) {
    while (used) free(all[--used]);
}

bddsmith_fn load(const bddsmith_operand *operand) {
    if (operand->size == 13) return bddsmith_skip("13 nodes are unlucky");
    array *made = new_array(operand->vars, operand->size, operand->root, operand->nodes);
    for (int place = 0; place < made->size && made->nodes[place].var == made->vars; place++)
        made->nodes[place].low = operand->values[place];
    return used - 1;
}

bddsmith_fn copy(bddsmith_fn f) { return new_array(all[f]->vars, all[f]->size, all[f]->root, all[f]->nodes), used - 1; }

/* A "bcdd" has one terminal, and a "bdd" two. */
bddsmith_fn negate(bddsmith_fn f) {
    array *made = all[copy(f)];
    if (made->nodes[0].low && (made->size == 1 || made->nodes[1].var < made->vars)) made->root = ~made->root;
    else made->nodes[0].low ^= 1, made->nodes[1].low ^= 1;
    return used - 1;
}

static int dump_edge(const array *f, int edge, int *edges, bool *is_known) {
    if (edge < 0) return ~dump_edge(f, ~edge, edges, is_known);
    const bddsmith_operand_node node = f->nodes[edge];
    if (node.var == f->vars) return bddsmith_dump_terminal(node.low);
    if (!is_known[edge]) {
        const int low = dump_edge(f, node.low, edges, is_known), high = dump_edge(f, node.high, edges, is_known);
        edges[edge] = bddsmith_dump_node((uint32_t)node.var, low, high), is_known[edge] = true;
    }
    return edges[edge];
}

int dump(bddsmith_fn f) {
    int edges[all[f]->size];
    bool is_known[all[f]->size];
    memset(is_known, 0, sizeof is_known);
    return dump_edge(all[f], all[f]->root, edges, is_known);
}

static int value_of(const array *f, unsigned row) {
    for (int edge = f->root, sign = 0;;) {
        sign ^= edge < 0;
        const bddsmith_operand_node node = f->nodes[edge < 0 ? ~edge : edge];
        if (node.var == f->vars) return node.low ^ sign;
        edge = row >> node.var & 1 ? node.high : node.low;
    }
}

bool equal(bddsmith_fn f, bddsmith_fn g) {
    for (unsigned row = 0; row < 1u << all[f]->vars; row++)
        if (value_of(all[f], row) != value_of(all[g], row)) return false;
    return true;
}

/* For a "bdd". Each child is a new copy. */
uint32_t inspect(bddsmith_fn f, bddsmith_fn *low, bddsmith_fn *high) {
    const bddsmith_operand_node top = all[f]->nodes[all[f]->root];
    if (top.var == all[f]->vars) return top.low ? BDDSMITH_IS_TRUE : BDDSMITH_IS_FALSE;
    all[*low = copy(f)]->root = top.low;
    all[*high = copy(f)]->root = top.high;
    return (uint32_t)top.var;
}
