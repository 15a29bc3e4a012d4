// R1 = 2 * R0
    @R0
    D=M
    D=D+A
    @R1
    M=D
(END)
    @END
    0;JMP
