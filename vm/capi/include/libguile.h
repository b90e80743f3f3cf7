/* Lets a program that was written for Guile build against Sleight unchanged. */

#ifndef SLEIGHT_LIBGUILE_H
#define SLEIGHT_LIBGUILE_H

/* Such programs count on getting these along with it. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "sleight.h"

#endif
