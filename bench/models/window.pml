/* The twin of window.rml. Losing a message is a choice of the link's one process. */
#ifndef FRAMES
#define FRAMES 6
#endif
#ifndef RETRIES
#define RETRIES 2
#endif
#ifndef LOSSES
#define LOSSES 1
#endif
#define MODULUS (N + 1)
#define ROOM (N * (RETRIES + 1))
chan sent = [ROOM] of { byte, byte };
chan arrived = [ROOM] of { byte, byte };
chan acked = [ROOM] of { byte };
chan returned = [ROOM] of { byte };

active proctype sender() {
  byte base, next, ack, left = RETRIES;
  xs sent; xr returned;
end:
  do
  :: d_step { next < base + N && next < FRAMES -> sent!next % MODULUS, next; next++ }
  :: d_step { returned?ack -> base = base + (ack + MODULUS - base % MODULUS) % MODULUS;
       next = (next < base -> base : next); ack = 0 }
  :: d_step { left > 0 -> left--; next = base }
  od
}

active proctype data() {
  byte number, value, left = LOSSES;
  xr sent; xs arrived;
end:
  do
  :: atomic { sent?number, value ->
       if :: arrived!number, value :: left > 0 -> left-- fi;
       number = 0; value = 0 }
  od
}

active proctype acks() {
  byte number, left = LOSSES;
  xr acked; xs returned;
end:
  do
  :: atomic { acked?number -> if :: returned!number :: left > 0 -> left-- fi; number = 0 }
  od
}

active proctype receiver() {
  byte number, value, expected;
  xr arrived; xs acked;
end:
  do
  :: d_step { arrived?number, value ->
       if :: number == expected % MODULUS -> assert(value == expected); expected++ :: else fi;
       acked!expected % MODULUS; number = 0; value = 0 }
  od
}
