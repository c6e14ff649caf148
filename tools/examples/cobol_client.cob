      *> SPDX-License-Identifier: GPL-2.0
      *> Ask the symbolic destination ACCOUNTS for a balance.
      *> Fixed format:  cobc -x -fstatic-call cobol_client.cob -lcpic
       IDENTIFICATION DIVISION.
       PROGRAM-ID. COBOL-CLIENT.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY CMCOBOL.
       01  ACCOUNT                     PIC X(8).
       01  ANSWER                      PIC X(80).

       PROCEDURE DIVISION.
           ACCEPT ACCOUNT FROM COMMAND-LINE
           MOVE "ACCOUNTS" TO SYM-DEST-NAME
           CALL "CMINIT" USING CONVERSATION-ID SYM-DEST-NAME CM-RETCODE
           PERFORM CHECK-RETURN-CODE
           CALL "CMALLC" USING CONVERSATION-ID CM-RETCODE
           PERFORM CHECK-RETURN-CODE

           MOVE LENGTH OF ACCOUNT TO SEND-LENGTH
           CALL "CMSEND" USING CONVERSATION-ID ACCOUNT SEND-LENGTH
               REQUEST-TO-SEND-RECEIVED CM-RETCODE
           PERFORM CHECK-RETURN-CODE

           MOVE LENGTH OF ANSWER TO REQUESTED-LENGTH
           PERFORM UNTIL CM-DEALLOCATED-NORMAL
               CALL "CMRCV" USING CONVERSATION-ID ANSWER
                   REQUESTED-LENGTH DATA-RECEIVED RECEIVED-LENGTH
                   STATUS-RECEIVED REQUEST-TO-SEND-RECEIVED CM-RETCODE
               PERFORM CHECK-RETURN-CODE
               IF RECEIVED-LENGTH > 0
                   DISPLAY ANSWER (1:RECEIVED-LENGTH)
               END-IF
           END-PERFORM
           STOP RUN.

      *> STOP RUN abends a conversation that is still open.
       CHECK-RETURN-CODE.
           IF NOT (CM-OK OR CM-DEALLOCATED-NORMAL)
               DISPLAY "return code " CM-RETCODE UPON SYSERR
               STOP RUN RETURNING 1
           END-IF.
