load, compare-to Start.cmp, output-list RAM[20000]%D2.8.2;
repeat 20000000 { vmstep; }
output;
