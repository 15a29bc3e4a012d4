load,
output-file HeapEdges.out,
compare-to HeapEdges.cmp;

set RAM[8000] 77,

repeat 1000000 {
    vmstep;
}

output-list RAM[8000]%D2.6.2 RAM[8001]%D2.6.2 RAM[8002]%D2.6.2 RAM[8003]%D2.6.2 RAM[8004]%D2.6.2;
output;
