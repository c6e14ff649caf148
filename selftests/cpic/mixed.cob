*> SPDX-License-Identifier: GPL-2.0
*> Calls the C functions of helpers.c, which call the libraries. Each of them returns 0 if its own
*> variables were treated as C's, and this program checks the items that they passed on.
IDENTIFICATION DIVISION.
PROGRAM-ID. MIXED.
DATA DIVISION.
WORKING-STORAGE SECTION.
01  STEP                PIC X(40).
01  LETTERS             PIC X(4).
01  HALFWORD            PIC S9(4) COMP.
01  RC                  PIC 9(9) COMP.
01  WORK-AREA           PIC X(64).
01  FULLWORD            PIC S9(9) COMP-5.
01  RC-GROUP.
    05  FILLER          PIC 9(9) COMP.
01  INNER-ENTRY         PROGRAM-POINTER.

PROCEDURE DIVISION.
    MOVE "its own length, in the same place" TO STEP
    MOVE "AAAA" TO LETTERS
    CALL "convert_two" USING LETTERS HALFWORD RC
    IF RC NOT = 0 OR LETTERS NOT = X"C1C14141" PERFORM FAIL END-IF

    MOVE "its own return code" TO STEP
    CALL "extract_size" USING OMITTED LETTERS HALFWORD
    IF RETURN-CODE NOT = 0 OR HALFWORD < 32767 PERFORM FAIL END-IF

    MOVE "our return code, in another place" TO STEP
    CALL "get_type_of_nothing" USING RC
    IF RC NOT = 24 PERFORM FAIL END-IF

    MOVE "its own variables, in our storage" TO STEP
    CALL "use_work_area" USING WORK-AREA RC
    IF RETURN-CODE NOT = 0 PERFORM FAIL END-IF
    CALL "convert_in_work_area" USING LETTERS WORK-AREA RC
    IF RETURN-CODE NOT = 0 PERFORM FAIL END-IF

    MOVE "a field that is not filled in" TO STEP
    CALL "convert_despite_leftovers" USING WORK-AREA FULLWORD RC-GROUP
    IF RETURN-CODE NOT = 0 PERFORM FAIL END-IF

    MOVE "after it has called COBOL" TO STEP
    MOVE 1 TO RC
    SET INNER-ENTRY TO ENTRY "INNER"
    CALL "call_back_first" USING RC BY VALUE INNER-ENTRY
    IF RETURN-CODE NOT = 0 OR RC NOT = 0 PERFORM FAIL END-IF

    MOVE "on a thread of its own" TO STEP
    CALL "start_thread"
    PERFORM WITH TEST AFTER UNTIL RETURN-CODE NOT = 1
        CALL "INNER"
        CALL "do_nothing" USING HALFWORD RC
        CALL "poll_thread"
    END-PERFORM
    IF RETURN-CODE NOT = 0 PERFORM FAIL END-IF

    DISPLAY "done"
    STOP RUN.

FAIL.
    DISPLAY STEP " " RC " " RETURN-CODE
    STOP RUN RETURNING 1.
END PROGRAM MIXED.

*> This leaves the runtime with a count of arguments that is larger than its caller's list. As it
*> is recursive, what the runtime knows of it is freed when it returns.
IDENTIFICATION DIVISION.
PROGRAM-ID. INNER IS RECURSIVE.
DATA DIVISION.
LOCAL-STORAGE SECTION.
01  N                   PIC 9(9) COMP.
PROCEDURE DIVISION.
    CALL "do_nothing" USING N N N N N N N N N N N N N N N N N N N N N N N N N N N N N N N N
    GOBACK.
END PROGRAM INNER.
