load Rule30.asm,
output-file Rule30.out,
compare-to Rule30.cmp;

repeat 70000000 {
    ticktock;
}

output-list RAM[16400]%D2.6.2 RAM[16432]%D2.6.2 RAM[17008]%D2.6.2 RAM[18127]%D2.6.2 RAM[19983]%D2.6.2 RAM[20496]%D2.6.2 RAM[22222]%D2.6.2 RAM[24560]%D2.6.2;
output;
