AC_PREREQ([2.69])
AC_INIT([Convoy], [1.0.0], [], [convoy])
AC_CONFIG_SRCDIR([gil/gil.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_MAINTAINER_MODE([enable])
AM_SILENT_RULES([yes])

AC_PROG_CC
: ${AR_FLAGS=cr}
AM_PROG_AR
AC_SUBST([ARFLAGS], [cr])
LT_INIT
AC_SYS_LARGEFILE

m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing: install the package pkg-config])])
PKG_PROG_PKG_CONFIG

dnl CONVOY_REQUIRE(variable, pkg-config module, Debian package)
AC_DEFUN([CONVOY_REQUIRE], [PKG_CHECK_MODULES([$1], [$2], [], [missing="$missing $3"])])
missing=
CONVOY_REQUIRE([UV], [libuv >= 1.44], [libuv1-dev])
CONVOY_REQUIRE([JANSSON], [jansson >= 2.14], [libjansson-dev])
CONVOY_REQUIRE([HWLOC], [hwloc >= 2.4], [libhwloc-dev])
CONVOY_REQUIRE([CURSES], [ncursesw], [libncurses-dev])
CONVOY_REQUIRE([CRYPTO], [libcrypto], [libssl-dev])
dnl Debian 12 has llhttp only as C source, which is then compiled in.
AC_ARG_VAR([LLHTTP_SOURCE], [the folder with llhttp.c, for a system without the library])
: ${LLHTTP_SOURCE=/usr/share/llhttp}
PKG_CHECK_MODULES([HTTP], [libllhttp >= 8], [LLHTTP_SOURCE=],
  [AS_IF([test -f "$LLHTTP_SOURCE/llhttp.c"],
         [HTTP_CFLAGS="-isystem $LLHTTP_SOURCE/../include/llhttp"],
         [missing="$missing libllhttp-dev (on Debian 12, node-llhttp)"])])
AM_CONDITIONAL([BUILD_LLHTTP], [test -n "$LLHTTP_SOURCE"])
AS_IF([test -n "$missing"],
      [AC_MSG_ERROR([libraries are missing or too old; on Debian: apt-get install$missing])])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes],
                  [AC_MSG_WARN([make check needs cmocka; on Debian: apt-get install libcmocka-dev])])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

AC_CHECK_PROG([HELP2MAN], [help2man], [help2man])
AS_IF([test -z "$HELP2MAN"],
      [AC_MSG_WARN([no man pages without help2man; on Debian: apt-get install help2man])])
AM_CONDITIONAL([HAVE_HELP2MAN], [test -n "$HELP2MAN" && test "$cross_compiling" = no])

dnl Before glibc 2.34, dlsym is in a library of its own.
saved_libs=$LIBS
AC_SEARCH_LIBS([dlsym], [dl], [AS_IF([test "$LIBS" != "$saved_libs"], [DL_LIBS=-ldl])])
LIBS=$saved_libs
AC_SUBST([DL_LIBS])

dnl The probe's hooks run at every take and release, and are short only if inlined across files.
AC_MSG_CHECKING([whether $CC can optimise as it links])
saved_cflags=$CFLAGS
CFLAGS="$CFLAGS -flto=auto"
AC_LINK_IFELSE([AC_LANG_PROGRAM()], [AC_SUBST([PROBE_LTO], [-flto=auto]) AC_MSG_RESULT([yes])],
               [AC_MSG_RESULT([no])])
CFLAGS=$saved_cflags

dnl CONVOY_IF_GLIBC_HAS(function, version, macro, script): the probe then needs that linker script.
AC_DEFUN([CONVOY_IF_GLIBC_HAS], [
  AC_MSG_CHECKING([for $1 of $2])
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[__asm__(".symver chosen,$1@$2"); int chosen(void);]],
                                  [[return chosen();]])],
                 [AC_MSG_RESULT([yes])
                  AC_DEFINE([$3])
                  PROBE_SCRIPTS="$PROBE_SCRIPTS $4"],
                 [AC_MSG_RESULT([no])])])
CONVOY_IF_GLIBC_HAS([pthread_cond_init], [GLIBC_2.3.2], [HAVE_OLD_CONDITIONS], [conditions.ld])
CONVOY_IF_GLIBC_HAS([pthread_create], [GLIBC_2.0], [HAVE_OLD_THREADS], [threads.ld])
AC_SUBST([PROBE_SCRIPTS])

dnl Some toolchains pack relocations by default, and a glibc before 2.36 then refuses the library.
AC_MSG_CHECKING([whether the linker can be told not to pack relocations])
saved_ldflags=$LDFLAGS
LDFLAGS="$LDFLAGS -Wl,--fatal-warnings,-z,nopack-relative-relocs"
AC_LINK_IFELSE([AC_LANG_PROGRAM()],
               [AC_SUBST([PROBE_LDFLAGS], [[-Wl,-z,nopack-relative-relocs]]) AC_MSG_RESULT([yes])],
               [AC_MSG_RESULT([no])])
LDFLAGS=$saved_ldflags

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings in the source as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

AC_CONFIG_FILES([Makefile gil/convoy-gil.pc])
AC_OUTPUT
