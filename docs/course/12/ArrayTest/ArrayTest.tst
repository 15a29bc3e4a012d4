load, compare-to ArrayTest.cmp, output-list RAM[8000]%D2.6.1;
repeat 1000000 { vmstep; }
output;
