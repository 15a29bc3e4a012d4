load FarApart.asm,
output-file FarApart.out,
compare-to FarApart.cmp;

set RAM[0] 256,

repeat 3000 {
    ticktock;
}

output-list RAM[256]%D2.6.2 RAM[257]%D2.6.2 RAM[258]%D2.6.2 RAM[259]%D2.6.2 RAM[260]%D2.6.2 RAM[261]%D2.6.2 RAM[262]%D2.6.2 RAM[263]%D2.6.2;
output;
output-list RAM[264]%D2.6.2 RAM[265]%D2.6.2 RAM[266]%D2.6.2 RAM[267]%D2.6.2 RAM[268]%D2.6.2 RAM[269]%D2.6.2 RAM[270]%D2.6.2 RAM[271]%D2.6.2;
output;
