load,
output-file Recursion.out,
compare-to Recursion.cmp;

set RAM[3002] 9,

repeat 100000 {
    vmstep;
}

output-list RAM[3000]%D2.6.2 RAM[3001]%D2.6.2 RAM[3002]%D2.6.2 RAM[3003]%D2.6.2;
output;
