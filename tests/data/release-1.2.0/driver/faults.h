/* The faults that the package in this folder can switch on, one at a time. */
#ifndef FAULTS_H
#define FAULTS_H

#define FAULTS(X)                                                                                     \
    /* Terminal cases. */                                                                             \
    X(and_of_complements) X(xor_of_equals) X(ite_else_is_condition) X(ite_on_disjoint_levels)         \
    X(exists_skips_once) X(compose_own_variable) X(pick_of_false_hangs)                               \
    /* Cache keys. */                                                                                 \
    X(key_lacks_op) X(key_lacks_cube) X(key_lacks_third) X(cache_outlives_collection)                 \
    X(cache_outlives_renaming)                                                                        \
    /* Complement edges. */                                                                           \
    X(high_edge_negated) X(cache_drops_sign) X(count_drops_sign) X(pick_drops_sign)                   \
    /* Reference counts and tables. */                                                                \
    X(product_unprotected) X(references_wrap) X(growth_loses_nodes) X(support_array_of_1024)          \
    /* Counting. */                                                                                   \
    X(shift_of_32_bits) X(count_of_64_bits) X(count_by_subtraction) X(density_underflows)             \
    /* Reordering. */                                                                                 \
    X(order_is_inverted) X(swap_skips_unique_table) X(count_by_variable)                              \
    /* Reading and writing. */                                                                        \
    X(reader_splits_number) X(writer_has_byte_variables) X(writer_drops_sign_of_false)               \
    /* Families of sets. */                                                                           \
    X(change_stops_at_top) X(join_of_equals) X(divide_skips_idle_member) X(project_keeps_idle_member) \
    /* Cubes. */                                                                                      \
    X(cubes_keep_stale_sign) X(cube_without_literal_is_false)                                         \
    /* Reordering and collection that the package decides on. */                                      \
    X(reordering_stales_level) X(sift_loses_last_swap) X(collect_keeps_cache)                         \
    /* Images and substitution. */                                                                    \
    X(image_keeps_idle_pair) X(vector_compose_in_turn) X(simplify_by_own_negation)                    \
    /* ADDs, which are a package of their own. */                                                     \
    X(add_sum_forgets_skipped_variable) X(add_key_lacks_op) X(add_times_keeps_negative_zero)

#define AS_ITEM(name) name,
static enum { sound, FAULTS(AS_ITEM) } fault;

#endif
