/* This machine's glibc has two kinds of condition variable, of different sizes. A symbol without a
 * version would catch the callers of both. */
VERSION {
  GLIBC_2.3.2 { pthread_cond_*; };
}
