# cargo bench --bench targets -- twins > twins.txt; gnuplot -c benches/operands.gnuplot twins.txt > twins.svg
set terminal svg size 760,440 font "sans-serif,14" background "white"
set logscale xy
set format xy "10^{%L}"
set grid
set key outside right
set xlabel "size of the AND of the real functions"
set ylabel "size of the AND of their twins"
families = "adders multipliers comparators queens"
rows(f) = sprintf("< grep ' pair %s ' '%s'", word(families, f), ARG1)
plot for [f=1:4] rows(f) using 3:4 linecolor f pointtype 6 pointsize 0.7 title word(families, f).", profile", \
     for [f=1:4] rows(f) using 3:5 linecolor f pointtype 7 pointsize 0.7 title word(families, f).", edges", \
     x linecolor "gray" title "equal"
