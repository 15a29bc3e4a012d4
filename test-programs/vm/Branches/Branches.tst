load Branches.asm,
output-file Branches.out,
compare-to Branches.cmp;

set RAM[0] 256,

repeat 5000 {
    ticktock;
}

output-list RAM[0]%D2.6.2 RAM[6]%D2.6.2 RAM[256]%D2.6.2;
output;
