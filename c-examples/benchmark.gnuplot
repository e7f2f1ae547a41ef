# benchmark > benchmark.csv; gnuplot -c benchmark.gnuplot benchmark.csv > benchmark.svg
set terminal svg size 720,440 font "sans-serif,14" background "white"
set datafile separator ","
set logscale xy
set format xy "10^{%L}"
set grid
set key bottom right
set xlabel "size of each operand"
set ylabel "seconds"
rows(p, o) = sprintf("< grep ^%s,%s, '%s'", word("cudd sylvan", p), word("and xor exists", o), ARG1)
plot for [p=1:2] for [o=1:3] rows(p, o) using 3:6 \
    smooth unique with linespoints linecolor o dashtype p pointtype 9 - 2 * p pointsize 0.6 \
    title word("CUDD Sylvan", p)." ".word("and xor exists", o)
