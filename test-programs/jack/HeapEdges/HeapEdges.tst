load HeapEdges.asm,
output-file HeapEdges.out,
compare-to HeapEdges.cmp;

set RAM[8000] 77,

repeat 3000000 {
    ticktock;
}

output-list RAM[8000]%D2.6.2 RAM[8001]%D2.6.2 RAM[8002]%D2.6.2 RAM[8003]%D2.6.2 RAM[8004]%D2.6.2;
output;
