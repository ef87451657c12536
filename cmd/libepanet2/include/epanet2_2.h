/*
 * The EPANET 2.3 toolkit interface on project handles, as Pipewright implements it.
 *
 * A function returns 0, a warning from 1 to 6, or an error above 100. Indexes count
 * from 1. Values are in the units of the network, and times in seconds. A buffer for
 * an ID or a name needs EN_MAXID + 1 bytes; longer text is cut to fit. A NULL string
 * is read as an empty one. Separate projects may be used on separate threads.
 */
#ifndef EPANET2_2_H
#define EPANET2_2_H

#include "epanet2_enums.h"

#ifndef DLLEXPORT
#define DLLEXPORT
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* An opaque token. Once it is deleted, calls on it return 102. */
typedef struct Project *EN_Project;

int EN_createproject(EN_Project *out_project);
int EN_deleteproject(EN_Project ph);
/* 20305 stands for 2.3.5. */
int EN_getversion(int *out_version);
/* Writes at most size bytes, the closing NUL included. */
int EN_geterror(int code, char *out_message, int size);

/* Projects */

/* Opens, solves, reports and closes. progress may be NULL. */
int EN_runproject(EN_Project ph, const char *inpFile, const char *rptFile, const char *outFile,
                  void (*progress)(char *));
/* Starts an empty network. */
int EN_init(EN_Project ph, const char *rptFile, const char *outFile, int flowUnits, int headLossType);
/* An empty rptFile means standard output, and an empty outFile means no file. */
int EN_open(EN_Project ph, const char *inpFile, const char *rptFile, const char *outFile);
/* Keeps what could be read of a file with errors, and still returns 200. */
int EN_openX(EN_Project ph, const char *inpFile, const char *rptFile, const char *outFile);
int EN_close(EN_Project ph);
int EN_saveinpfile(EN_Project ph, const char *path);
/* Each line needs 80 bytes. */
int EN_gettitle(EN_Project ph, char *out_line1, char *out_line2, char *out_line3);
int EN_settitle(EN_Project ph, const char *line1, const char *line2, const char *line3);
/* Comments and tags need EN_MAXMSG + 1 bytes. */
int EN_getcomment(EN_Project ph, int objectType, int index, char *out_comment);
int EN_setcomment(EN_Project ph, int objectType, int index, const char *comment);
int EN_gettag(EN_Project ph, int objectType, int index, char *out_tag);
int EN_settag(EN_Project ph, int objectType, int index, const char *tag);
int EN_getcount(EN_Project ph, int countType, int *out_count);

/* Hydraulics: solveH, or openH, initH, runH and nextH until the step is 0, and closeH */

int EN_solveH(EN_Project ph);
int EN_openH(EN_Project ph);
int EN_initH(EN_Project ph, int flags);
int EN_runH(EN_Project ph, long *out_time);
int EN_nextH(EN_Project ph, long *out_step);
int EN_closeH(EN_Project ph);
/* Writes the output file from the saved hydraulics, without water quality. */
int EN_saveH(EN_Project ph);
int EN_savehydfile(EN_Project ph, const char *path);
int EN_usehydfile(EN_Project ph, const char *path);
int EN_timetonextevent(EN_Project ph, int *out_event, long *out_seconds, int *out_index);

/* Water quality: solveQ, or openQ, initQ, runQ and nextQ or stepQ until 0, and closeQ */

int EN_solveQ(EN_Project ph);
int EN_openQ(EN_Project ph);
int EN_initQ(EN_Project ph, int save);
int EN_runQ(EN_Project ph, long *out_time);
/* Advances to the next hydraulic time. */
int EN_nextQ(EN_Project ph, long *out_step);
/* Advances by one quality step. */
int EN_stepQ(EN_Project ph, long *out_timeLeft);
int EN_closeQ(EN_Project ph);

/* The report */

int EN_report(EN_Project ph);
int EN_writeline(EN_Project ph, const char *line);
int EN_copyreport(EN_Project ph, const char *path);
int EN_clearreport(EN_Project ph);
int EN_resetreport(EN_Project ph);
/* Takes one statement of the [REPORT] section. */
int EN_setreport(EN_Project ph, const char *statement);
int EN_setstatusreport(EN_Project ph, int level);
/* Sends report lines to callback in place of the file, until the project is closed. It may call only getters. */
int EN_setreportcallback(EN_Project ph, void (*callback)(void *userData, void *project, const char *line));
int EN_setreportcallbackuserdata(EN_Project ph, void *userData);
int EN_getstatistic(EN_Project ph, int statistic, double *out_value);
/* Gives the place that an element had in the last run, or 0 if it came later. */
int EN_getresultindex(EN_Project ph, int objectType, int index, int *out_index);

/* Options */

int EN_getoption(EN_Project ph, int option, double *out_value);
int EN_setoption(EN_Project ph, int option, double value);
int EN_getflowunits(EN_Project ph, int *out_units);
/* Converts the network. The unit of pressure stays. */
int EN_setflowunits(EN_Project ph, int units);
int EN_gettimeparam(EN_Project ph, int parameter, long *out_value);
int EN_settimeparam(EN_Project ph, int parameter, long value);
int EN_getqualinfo(EN_Project ph, int *out_type, char *out_chemical, char *out_units, int *out_traceNode);
int EN_getqualtype(EN_Project ph, int *out_type, int *out_traceNode);
int EN_setqualtype(EN_Project ph, int type, const char *chemical, const char *units, const char *traceNodeID);
int EN_getdemandmodel(EN_Project ph, int *out_model, double *out_minimum, double *out_required,
                      double *out_exponent);
int EN_setdemandmodel(EN_Project ph, int model, double minimum, double required, double exponent);

/* Nodes. Junctions come first, so adding one renumbers the tanks and reservoirs. */

int EN_addnode(EN_Project ph, const char *id, int nodeType, int *out_index);
int EN_deletenode(EN_Project ph, int node, int actionCode);
int EN_getnodeindex(EN_Project ph, const char *id, int *out_index);
int EN_getnodeid(EN_Project ph, int node, char *out_id);
int EN_setnodeid(EN_Project ph, int node, const char *id);
int EN_getnodetype(EN_Project ph, int node, int *out_type);
int EN_getnodevalue(EN_Project ph, int node, int property, double *out_value);
/* Needs room for every node. */
int EN_getnodevalues(EN_Project ph, int property, double *out_values);
int EN_setnodevalue(EN_Project ph, int node, int property, double value);
int EN_setjuncdata(EN_Project ph, int node, double elevation, double demand, const char *patternID);
int EN_settankdata(EN_Project ph, int node, double elevation, double initialLevel, double minLevel,
                   double maxLevel, double diameter, double minVolume, const char *curveID);
int EN_getcoord(EN_Project ph, int node, double *out_x, double *out_y);
int EN_setcoord(EN_Project ph, int node, double x, double y);

/* Demand categories */

int EN_adddemand(EN_Project ph, int node, double base, const char *patternID, const char *name);
int EN_deletedemand(EN_Project ph, int node, int category);
int EN_getnumdemands(EN_Project ph, int node, int *out_count);
int EN_getdemandindex(EN_Project ph, int node, const char *name, int *out_category);
int EN_getbasedemand(EN_Project ph, int node, int category, double *out_base);
int EN_setbasedemand(EN_Project ph, int node, int category, double base);
int EN_getdemandpattern(EN_Project ph, int node, int category, int *out_pattern);
int EN_setdemandpattern(EN_Project ph, int node, int category, int pattern);
int EN_getdemandname(EN_Project ph, int node, int category, char *out_name);
int EN_setdemandname(EN_Project ph, int node, int category, const char *name);

/* Links */

int EN_addlink(EN_Project ph, const char *id, int linkType, const char *fromID, const char *toID,
               int *out_index);
int EN_deletelink(EN_Project ph, int link, int actionCode);
int EN_getlinkindex(EN_Project ph, const char *id, int *out_index);
int EN_getlinkid(EN_Project ph, int link, char *out_id);
int EN_setlinkid(EN_Project ph, int link, const char *id);
int EN_getlinktype(EN_Project ph, int link, int *out_type);
/* Unless it stays a pipe, the link is made anew and becomes the last. */
int EN_setlinktype(EN_Project ph, int *inout_link, int linkType, int actionCode);
int EN_getlinknodes(EN_Project ph, int link, int *out_from, int *out_to);
int EN_setlinknodes(EN_Project ph, int link, int from, int to);
int EN_getlinkvalue(EN_Project ph, int link, int property, double *out_value);
/* Needs room for every link. */
int EN_getlinkvalues(EN_Project ph, int property, double *out_values);
int EN_setlinkvalue(EN_Project ph, int link, int property, double value);
int EN_setpipedata(EN_Project ph, int link, double length, double diameter, double roughness,
                   double minorLoss);
int EN_getvertexcount(EN_Project ph, int link, int *out_count);
int EN_getvertex(EN_Project ph, int link, int vertex, double *out_x, double *out_y);
int EN_setvertex(EN_Project ph, int link, int vertex, double x, double y);
int EN_setvertices(EN_Project ph, int link, double *x, double *y, int count);
int EN_getpumptype(EN_Project ph, int link, int *out_type);
int EN_getheadcurveindex(EN_Project ph, int link, int *out_curve);
int EN_setheadcurveindex(EN_Project ph, int link, int curve);

/* Patterns */

int EN_addpattern(EN_Project ph, const char *id);
int EN_deletepattern(EN_Project ph, int pattern);
int EN_getpatternindex(EN_Project ph, const char *id, int *out_index);
int EN_getpatternid(EN_Project ph, int pattern, char *out_id);
int EN_setpatternid(EN_Project ph, int pattern, const char *id);
int EN_getpatternlen(EN_Project ph, int pattern, int *out_length);
int EN_getpatternvalue(EN_Project ph, int pattern, int period, double *out_factor);
int EN_setpatternvalue(EN_Project ph, int pattern, int period, double factor);
int EN_getaveragepatternvalue(EN_Project ph, int pattern, double *out_factor);
int EN_setpattern(EN_Project ph, int pattern, double *factors, int length);
/* Reads one factor from each line that starts with a number. */
int EN_loadpatternfile(EN_Project ph, const char *path, const char *id);

/* Curves */

int EN_addcurve(EN_Project ph, const char *id);
int EN_deletecurve(EN_Project ph, int curve);
int EN_getcurveindex(EN_Project ph, const char *id, int *out_index);
int EN_getcurveid(EN_Project ph, int curve, char *out_id);
int EN_setcurveid(EN_Project ph, int curve, const char *id);
int EN_getcurvelen(EN_Project ph, int curve, int *out_length);
int EN_getcurvetype(EN_Project ph, int curve, int *out_type);
int EN_setcurvetype(EN_Project ph, int curve, int type);
int EN_getcurvevalue(EN_Project ph, int curve, int point, double *out_x, double *out_y);
/* A point beyond the last is appended. */
int EN_setcurvevalue(EN_Project ph, int curve, int point, double x, double y);
/* The arrays need room for every point. */
int EN_getcurve(EN_Project ph, int curve, char *out_id, int *out_length, double *out_x, double *out_y);
int EN_setcurve(EN_Project ph, int curve, double *x, double *y, int length);

/* Simple controls. level is a tank's level, a junction's pressure or a time in seconds. */

int EN_addcontrol(EN_Project ph, int type, int link, double setting, int node, double level, int *out_index);
int EN_deletecontrol(EN_Project ph, int control);
int EN_getcontrol(EN_Project ph, int control, int *out_type, int *out_link, double *out_setting, int *out_node,
                  double *out_level);
/* Link 0 makes the control do nothing. */
int EN_setcontrol(EN_Project ph, int control, int type, int link, double setting, int node, double level);
int EN_getcontrolenabled(EN_Project ph, int control, int *out_enabled);
int EN_setcontrolenabled(EN_Project ph, int control, int enabled);

/* Rules. logic is 2 for AND, which the first premise also has, and 3 for OR. */

/* Takes the lines of a rule as in the [RULES] section. */
int EN_addrule(EN_Project ph, char *text);
int EN_deleterule(EN_Project ph, int rule);
int EN_getrule(EN_Project ph, int rule, int *out_premises, int *out_thenActions, int *out_elseActions,
               double *out_priority);
int EN_getruleID(EN_Project ph, int rule, char *out_id);
int EN_setrulepriority(EN_Project ph, int rule, double priority);
int EN_getruleenabled(EN_Project ph, int rule, int *out_enabled);
int EN_setruleenabled(EN_Project ph, int rule, int enabled);
int EN_getpremise(EN_Project ph, int rule, int premise, int *out_logic, int *out_object, int *out_index,
                  int *out_variable, int *out_relation, int *out_status, double *out_value);
int EN_setpremise(EN_Project ph, int rule, int premise, int logic, int object, int index, int variable,
                  int relation, int status, double value);
int EN_setpremiseindex(EN_Project ph, int rule, int premise, int index);
int EN_setpremisestatus(EN_Project ph, int rule, int premise, int status);
int EN_setpremisevalue(EN_Project ph, int rule, int premise, double value);
int EN_getthenaction(EN_Project ph, int rule, int action, int *out_link, int *out_status,
                     double *out_setting);
int EN_setthenaction(EN_Project ph, int rule, int action, int link, int status, double setting);
int EN_getelseaction(EN_Project ph, int rule, int action, int *out_link, int *out_status,
                     double *out_setting);
int EN_setelseaction(EN_Project ph, int rule, int action, int link, int status, double setting);

#ifdef __cplusplus
}
#endif

#endif
