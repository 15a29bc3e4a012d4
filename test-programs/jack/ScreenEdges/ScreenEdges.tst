load ScreenEdges.asm,
output-file ScreenEdges.out,
compare-to ScreenEdges.cmp;

set RAM[8009] 77,
set RAM[8010] 77,

repeat 3000000 {
    ticktock;
}

output-list RAM[8000]%D2.6.2 RAM[8001]%D2.6.2 RAM[8002]%D2.6.2 RAM[8003]%D2.6.2 RAM[8004]%D2.6.2 RAM[8005]%D2.6.2 RAM[8006]%D2.6.2 RAM[8007]%D2.6.2;
output;
output-list RAM[8008]%D2.6.2 RAM[8009]%D2.6.2 RAM[8010]%D2.6.2;
output;
