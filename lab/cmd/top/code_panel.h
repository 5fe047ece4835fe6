/* The lines that have made threads wait since `convoy top --where` began. */
#ifndef LAB_CMD_TOP_CODE_PANEL_H
#define LAB_CMD_TOP_CODE_PANEL_H

#include "lab/observe/observation.h"
#include "lab/screen/canvas.h"

#define CODE_PANEL_ROWS 7 /* it has no use for more */

void code_panel_draw(const struct observation *observation, struct box box);

#endif
