load,
output-file Names.out,
compare-to Names.cmp;

repeat 400 {
    vmstep;
}

output-list RAM[3000]%D2.6.2 RAM[3001]%D2.6.2 RAM[3002]%D2.6.2 RAM[3003]%D2.6.2 RAM[3004]%D2.6.2 RAM[3005]%D2.6.2 RAM[3006]%D2.6.2 RAM[3007]%D2.6.2;
output;
output-list RAM[3008]%D2.6.2 RAM[3009]%D2.6.2;
output;
