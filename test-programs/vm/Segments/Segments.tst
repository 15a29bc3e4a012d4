load Segments.asm,
output-file Segments.out,
compare-to Segments.cmp;

set RAM[0] 256,
set RAM[1] 300,
set RAM[2] 400,

repeat 800 {
    ticktock;
}

output-list RAM[0]%D2.6.2 RAM[3]%D2.6.2 RAM[4]%D2.6.2 RAM[5]%D2.6.2 RAM[12]%D2.6.2 RAM[256]%D2.6.2 RAM[300]%D2.6.2 RAM[330]%D2.6.2;
output;
output-list RAM[401]%D2.6.2 RAM[412]%D2.6.2 RAM[3002]%D2.6.2 RAM[3040]%D2.6.2 RAM[4000]%D2.6.2 RAM[4500]%D2.6.2;
output;
