load Branches.vm,
output-file Branches.out,
compare-to Branches.cmp;

set RAM[0] 256,

repeat 400 {
    vmstep;
}

output-list RAM[0]%D2.6.2 RAM[6]%D2.6.2 RAM[256]%D2.6.2;
output;
