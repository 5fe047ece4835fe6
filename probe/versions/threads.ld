/* This machine's glibc, like that of i386, also has an older kind of semaphore and of thread
 * attribute. Today's kind goes by two versions, since it moved into libc. */
VERSION {
  GLIBC_2.1 { pthread_create; sem_post; sem_wait; };
  GLIBC_2.34 { };
}
"pthread_create@GLIBC_2.34" = pthread_create;
"sem_post@GLIBC_2.34" = sem_post;
"sem_wait@GLIBC_2.34" = sem_wait;
