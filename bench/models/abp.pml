/* The twin of abp.rml. Each send may be lost, within one budget for the run. */
#ifndef RETRIES
#define RETRIES 2
#endif
#ifndef LOSE
#define LOSE 1
#endif
chan frames = [RETRIES + 1] of { bit, short };
chan acks = [RETRIES + 1] of { bit };
byte losses = LOSE;

inline transmit() {
  if
  :: next < N -> frames!next % 2, next
  :: next < N && losses > 0 -> losses--
  :: else
  fi
}

active proctype sender() {
  short next;
  byte left = RETRIES;
  bit ack;
  xs frames; xr acks;
  atomic { transmit() }
end:
  do
  :: atomic { acks?ack -> if :: ack == next % 2 -> next++; transmit() :: else fi; ack = 0 }
  :: atomic { left > 0 -> left--; transmit() }
  od
}

active proctype receiver() {
  short value, expected;
  bit number;
  xr frames; xs acks;
end:
  do
  :: atomic { frames?number, value ->
       if :: number == expected % 2 -> assert(value == expected); expected++ :: else fi;
       if :: acks!number :: losses > 0 -> losses-- fi;
       number = 0; value = 0 }
  od
}
