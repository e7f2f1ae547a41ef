# benchmark > benchmark.csv; gnuplot -c benchmark.gnuplot benchmark.csv > benchmark.svg
set terminal svg size 720,440 font "sans-serif,14" background "white"
set datafile separator ","
set logscale xy
set format xy "10^{%L}"
set grid
set key top left
set xlabel "size of each operand"
set ylabel "seconds"
plot for [p=1:2] for [o=1:3] ARG1 \
    using 3:(strcol(1) eq word("cudd sylvan", p) && strcol(2) eq word("and xor exists", o) ? $6 : NaN) \
    smooth unique with linespoints linecolor o dashtype p pointtype 9 - 2 * p pointsize 0.6 \
    title word("CUDD Sylvan", p)." ".word("and xor exists", o)
