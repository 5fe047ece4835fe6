/* Files that are compiled into the program, so that it finds them wherever it is installed. */
#ifndef LAB_ASSETS_H
#define LAB_ASSETS_H

extern const char asset_chores_py[];
extern const char asset_echo_server_py[];
extern const char asset_web_server_py[];
extern const char asset_page_css[];
extern const char asset_chart_css[];
extern const char asset_flame_css[];
extern const char asset_flame_js[];

#endif
