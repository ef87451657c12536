/*
 * The EPANET 2.3 toolkit interface on project handles, as Pipewright implements it.
 *
 * A function returns 0, a warning from 1 to 6, or an error above 100. Indexes count
 * from 1. Values are in the units of the network, and times in seconds. A buffer for
 * an ID or a name needs EN_MAXID + 1 bytes; longer text is cut to fit. A NULL string
 * is read as an empty one. Separate projects may be used on separate threads.
 *
 * Parameters have EPANET's names, which generators of wrappers such as SWIG match on.
 */
#ifndef EPANET2_2_H
#define EPANET2_2_H

#include "epanet2_enums.h"

/* Empty for a program that uses the library. On 64-bit Windows there is only one calling convention. */
#ifndef DLLEXPORT
#define DLLEXPORT
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* An opaque token. Once it is deleted, calls on it return 102. */
typedef struct Project *EN_Project;

int DLLEXPORT EN_createproject(EN_Project *ph);
int DLLEXPORT EN_deleteproject(EN_Project ph);
/* 20305 stands for 2.3.5. */
int DLLEXPORT EN_getversion(int *out_version);
/* Writes at most maxLen bytes, the closing NUL included. */
int DLLEXPORT EN_geterror(int errcode, char *out_errmsg, int maxLen);

/* Projects */

/* Opens, solves, reports and closes. pviewprog may be NULL. */
int DLLEXPORT EN_runproject(EN_Project ph, const char *inpFile, const char *rptFile, const char *outFile,
                            void (*pviewprog)(char *));
/* Starts an empty network. */
int DLLEXPORT EN_init(EN_Project ph, const char *rptFile, const char *outFile, int unitsType, int headLossType);
/* An empty rptFile means standard output, and an empty outFile means no file. */
int DLLEXPORT EN_open(EN_Project ph, const char *inpFile, const char *rptFile, const char *outFile);
/* Keeps what could be read of a file with errors, and still returns 200. */
int DLLEXPORT EN_openX(EN_Project ph, const char *inpFile, const char *rptFile, const char *outFile);
int DLLEXPORT EN_close(EN_Project ph);
int DLLEXPORT EN_saveinpfile(EN_Project ph, const char *filename);
/* Each line needs 80 bytes. */
int DLLEXPORT EN_gettitle(EN_Project ph, char *out_line1, char *out_line2, char *out_line3);
int DLLEXPORT EN_settitle(EN_Project ph, const char *line1, const char *line2, const char *line3);
/* Comments and tags need EN_MAXMSG + 1 bytes. */
int DLLEXPORT EN_getcomment(EN_Project ph, int object, int index, char *out_comment);
int DLLEXPORT EN_setcomment(EN_Project ph, int object, int index, const char *comment);
int DLLEXPORT EN_gettag(EN_Project ph, int object, int index, char *out_tag);
int DLLEXPORT EN_settag(EN_Project ph, int object, int index, const char *tag);
int DLLEXPORT EN_getcount(EN_Project ph, int object, int *out_count);

/* Hydraulics: solveH, or openH, initH, runH and nextH until the step is 0, and closeH */

int DLLEXPORT EN_solveH(EN_Project ph);
int DLLEXPORT EN_openH(EN_Project ph);
int DLLEXPORT EN_initH(EN_Project ph, int initFlag);
int DLLEXPORT EN_runH(EN_Project ph, long *out_currentTime);
int DLLEXPORT EN_nextH(EN_Project ph, long *out_tStep);
int DLLEXPORT EN_closeH(EN_Project ph);
/* Writes the output file from the saved hydraulics, without water quality. */
int DLLEXPORT EN_saveH(EN_Project ph);
int DLLEXPORT EN_savehydfile(EN_Project ph, const char *filename);
int DLLEXPORT EN_usehydfile(EN_Project ph, const char *filename);
int DLLEXPORT EN_timetonextevent(EN_Project ph, int *eventType, long *duration, int *elementIndex);

/* Water quality: solveQ, or openQ, initQ, runQ and nextQ or stepQ until 0, and closeQ */

int DLLEXPORT EN_solveQ(EN_Project ph);
int DLLEXPORT EN_openQ(EN_Project ph);
int DLLEXPORT EN_initQ(EN_Project ph, int saveFlag);
int DLLEXPORT EN_runQ(EN_Project ph, long *out_currentTime);
/* Advances to the next hydraulic time. */
int DLLEXPORT EN_nextQ(EN_Project ph, long *out_tStep);
/* Advances by one quality step. */
int DLLEXPORT EN_stepQ(EN_Project ph, long *out_timeLeft);
int DLLEXPORT EN_closeQ(EN_Project ph);

/* The report */

int DLLEXPORT EN_report(EN_Project ph);
int DLLEXPORT EN_writeline(EN_Project ph, const char *line);
int DLLEXPORT EN_copyreport(EN_Project ph, const char *filename);
int DLLEXPORT EN_clearreport(EN_Project ph);
int DLLEXPORT EN_resetreport(EN_Project ph);
/* Takes one statement of the [REPORT] section. */
int DLLEXPORT EN_setreport(EN_Project ph, const char *format);
int DLLEXPORT EN_setstatusreport(EN_Project ph, int level);
/* Sends report lines to callback in place of the file, until the project is closed. It may call only getters. */
int DLLEXPORT EN_setreportcallback(EN_Project ph, void (*callback)(void *userData, void *project, const char *line));
int DLLEXPORT EN_setreportcallbackuserdata(EN_Project ph, void *userData);
int DLLEXPORT EN_getstatistic(EN_Project ph, int type, double *out_value);
/* Gives the place that an element had in the last run, or 0 if it came later. */
int DLLEXPORT EN_getresultindex(EN_Project ph, int type, int index, int *out_value);

/* Options */

int DLLEXPORT EN_getoption(EN_Project ph, int option, double *out_value);
int DLLEXPORT EN_setoption(EN_Project ph, int option, double value);
int DLLEXPORT EN_getflowunits(EN_Project ph, int *out_units);
/* Converts the network. The unit of pressure stays. */
int DLLEXPORT EN_setflowunits(EN_Project ph, int units);
int DLLEXPORT EN_gettimeparam(EN_Project ph, int param, long *out_value);
int DLLEXPORT EN_settimeparam(EN_Project ph, int param, long value);
int DLLEXPORT EN_getqualinfo(EN_Project ph, int *out_qualType, char *out_chemName, char *out_chemUnits,
                             int *out_traceNode);
int DLLEXPORT EN_getqualtype(EN_Project ph, int *out_qualType, int *out_traceNode);
int DLLEXPORT EN_setqualtype(EN_Project ph, int qualType, const char *chemName, const char *chemUnits,
                             const char *traceNode);
int DLLEXPORT EN_getdemandmodel(EN_Project ph, int *out_type, double *out_pmin, double *out_preq, double *out_pexp);
int DLLEXPORT EN_setdemandmodel(EN_Project ph, int type, double pmin, double preq, double pexp);

/* Nodes. Junctions come first, so adding one renumbers the tanks and reservoirs. */

int DLLEXPORT EN_addnode(EN_Project ph, const char *id, int nodeType, int *out_index);
int DLLEXPORT EN_deletenode(EN_Project ph, int index, int actionCode);
int DLLEXPORT EN_getnodeindex(EN_Project ph, const char *id, int *out_index);
int DLLEXPORT EN_getnodeid(EN_Project ph, int index, char *out_id);
int DLLEXPORT EN_setnodeid(EN_Project ph, int index, const char *newid);
int DLLEXPORT EN_getnodetype(EN_Project ph, int index, int *out_nodeType);
int DLLEXPORT EN_getnodevalue(EN_Project ph, int index, int property, double *out_value);
/* Needs room for every node. */
int DLLEXPORT EN_getnodevalues(EN_Project ph, int property, double *out_values);
int DLLEXPORT EN_setnodevalue(EN_Project ph, int index, int property, double value);
int DLLEXPORT EN_setjuncdata(EN_Project ph, int index, double elev, double dmnd, const char *dmndpat);
int DLLEXPORT EN_settankdata(EN_Project ph, int index, double elev, double initlvl, double minlvl, double maxlvl,
                             double diam, double minvol, const char *volcurve);
int DLLEXPORT EN_getcoord(EN_Project ph, int index, double *out_x, double *out_y);
int DLLEXPORT EN_setcoord(EN_Project ph, int index, double x, double y);

/* Demand categories */

int DLLEXPORT EN_adddemand(EN_Project ph, int nodeIndex, double baseDemand, const char *demandPattern,
                           const char *demandName);
int DLLEXPORT EN_deletedemand(EN_Project ph, int nodeIndex, int demandIndex);
int DLLEXPORT EN_getnumdemands(EN_Project ph, int nodeIndex, int *out_numDemands);
int DLLEXPORT EN_getdemandindex(EN_Project ph, int nodeIndex, const char *demandName, int *out_demandIndex);
int DLLEXPORT EN_getbasedemand(EN_Project ph, int nodeIndex, int demandIndex, double *out_baseDemand);
int DLLEXPORT EN_setbasedemand(EN_Project ph, int nodeIndex, int demandIndex, double baseDemand);
int DLLEXPORT EN_getdemandpattern(EN_Project ph, int nodeIndex, int demandIndex, int *out_patIndex);
int DLLEXPORT EN_setdemandpattern(EN_Project ph, int nodeIndex, int demandIndex, int patIndex);
int DLLEXPORT EN_getdemandname(EN_Project ph, int nodeIndex, int demandIndex, char *out_demandName);
int DLLEXPORT EN_setdemandname(EN_Project ph, int nodeIndex, int demandIdx, const char *demandName);

/* Links */

int DLLEXPORT EN_addlink(EN_Project ph, const char *id, int linkType, const char *fromNode, const char *toNode,
                         int *out_index);
int DLLEXPORT EN_deletelink(EN_Project ph, int index, int actionCode);
int DLLEXPORT EN_getlinkindex(EN_Project ph, const char *id, int *out_index);
int DLLEXPORT EN_getlinkid(EN_Project ph, int index, char *out_id);
int DLLEXPORT EN_setlinkid(EN_Project ph, int index, const char *newid);
int DLLEXPORT EN_getlinktype(EN_Project ph, int index, int *out_linkType);
/* Unless it stays a pipe, the link is made anew and becomes the last. */
int DLLEXPORT EN_setlinktype(EN_Project ph, int *inout_index, int linkType, int actionCode);
int DLLEXPORT EN_getlinknodes(EN_Project ph, int index, int *out_node1, int *out_node2);
int DLLEXPORT EN_setlinknodes(EN_Project ph, int index, int node1, int node2);
int DLLEXPORT EN_getlinkvalue(EN_Project ph, int index, int property, double *out_value);
/* Needs room for every link. */
int DLLEXPORT EN_getlinkvalues(EN_Project ph, int property, double *out_values);
int DLLEXPORT EN_setlinkvalue(EN_Project ph, int index, int property, double value);
int DLLEXPORT EN_setpipedata(EN_Project ph, int index, double length, double diam, double rough, double mloss);
int DLLEXPORT EN_getvertexcount(EN_Project ph, int index, int *out_count);
int DLLEXPORT EN_getvertex(EN_Project ph, int index, int vertex, double *out_x, double *out_y);
int DLLEXPORT EN_setvertex(EN_Project ph, int index, int vertex, double x, double y);
int DLLEXPORT EN_setvertices(EN_Project ph, int index, double *x, double *y, int count);
int DLLEXPORT EN_getpumptype(EN_Project ph, int linkIndex, int *out_pumpType);
int DLLEXPORT EN_getheadcurveindex(EN_Project ph, int linkIndex, int *out_curveIndex);
int DLLEXPORT EN_setheadcurveindex(EN_Project ph, int linkIndex, int curveIndex);

/* Patterns */

int DLLEXPORT EN_addpattern(EN_Project ph, const char *id);
int DLLEXPORT EN_deletepattern(EN_Project ph, int index);
int DLLEXPORT EN_getpatternindex(EN_Project ph, const char *id, int *out_index);
int DLLEXPORT EN_getpatternid(EN_Project ph, int index, char *out_id);
int DLLEXPORT EN_setpatternid(EN_Project ph, int index, const char *id);
int DLLEXPORT EN_getpatternlen(EN_Project ph, int index, int *out_len);
int DLLEXPORT EN_getpatternvalue(EN_Project ph, int index, int period, double *out_value);
int DLLEXPORT EN_setpatternvalue(EN_Project ph, int index, int period, double value);
int DLLEXPORT EN_getaveragepatternvalue(EN_Project ph, int index, double *out_value);
int DLLEXPORT EN_setpattern(EN_Project ph, int index, double *values, int len);
/* Reads one factor from each line that starts with a number. */
int DLLEXPORT EN_loadpatternfile(EN_Project ph, const char *filename, const char *id);

/* Curves */

int DLLEXPORT EN_addcurve(EN_Project ph, const char *id);
int DLLEXPORT EN_deletecurve(EN_Project ph, int index);
int DLLEXPORT EN_getcurveindex(EN_Project ph, const char *id, int *out_index);
int DLLEXPORT EN_getcurveid(EN_Project ph, int index, char *out_id);
int DLLEXPORT EN_setcurveid(EN_Project ph, int index, const char *id);
int DLLEXPORT EN_getcurvelen(EN_Project ph, int index, int *out_len);
int DLLEXPORT EN_getcurvetype(EN_Project ph, int index, int *out_type);
int DLLEXPORT EN_setcurvetype(EN_Project ph, int index, int type);
int DLLEXPORT EN_getcurvevalue(EN_Project ph, int curveIndex, int pointIndex, double *out_x, double *out_y);
/* A point beyond the last is appended. */
int DLLEXPORT EN_setcurvevalue(EN_Project ph, int curveIndex, int pointIndex, double x, double y);
/* The arrays need room for every point. */
int DLLEXPORT EN_getcurve(EN_Project ph, int index, char *out_id, int *out_nPoints, double *out_xValues,
                          double *out_yValues);
int DLLEXPORT EN_setcurve(EN_Project ph, int index, double *xValues, double *yValues, int nPoints);

/* Simple controls. level is a tank's level, a junction's pressure or a time in seconds. */

int DLLEXPORT EN_addcontrol(EN_Project ph, int type, int linkIndex, double setting, int nodeIndex, double level,
                            int *out_index);
int DLLEXPORT EN_deletecontrol(EN_Project ph, int index);
int DLLEXPORT EN_getcontrol(EN_Project ph, int index, int *out_type, int *out_linkIndex, double *out_setting,
                            int *out_nodeIndex, double *out_level);
/* Link 0 makes the control do nothing. */
int DLLEXPORT EN_setcontrol(EN_Project ph, int index, int type, int linkIndex, double setting, int nodeIndex,
                            double level);
int DLLEXPORT EN_getcontrolenabled(EN_Project ph, int index, int *out_enabled);
int DLLEXPORT EN_setcontrolenabled(EN_Project ph, int index, int enabled);

/* Rules. logop is 2 for AND, which the first premise also has, and 3 for OR. */

/* Takes the lines of a rule as in the [RULES] section. */
int DLLEXPORT EN_addrule(EN_Project ph, char *rule);
int DLLEXPORT EN_deleterule(EN_Project ph, int index);
int DLLEXPORT EN_getrule(EN_Project ph, int index, int *out_nPremises, int *out_nThenActions, int *out_nElseActions,
                         double *out_priority);
int DLLEXPORT EN_getruleID(EN_Project ph, int index, char *out_id);
int DLLEXPORT EN_setrulepriority(EN_Project ph, int index, double priority);
int DLLEXPORT EN_getruleenabled(EN_Project ph, int index, int *out_enabled);
int DLLEXPORT EN_setruleenabled(EN_Project ph, int index, int enabled);
int DLLEXPORT EN_getpremise(EN_Project ph, int ruleIndex, int premiseIndex, int *out_logop, int *out_object,
                            int *out_objIndex, int *out_variable, int *out_relop, int *out_status, double *out_value);
int DLLEXPORT EN_setpremise(EN_Project ph, int ruleIndex, int premiseIndex, int logop, int object, int objIndex,
                            int variable, int relop, int status, double value);
int DLLEXPORT EN_setpremiseindex(EN_Project ph, int ruleIndex, int premiseIndex, int objIndex);
int DLLEXPORT EN_setpremisestatus(EN_Project ph, int ruleIndex, int premiseIndex, int status);
int DLLEXPORT EN_setpremisevalue(EN_Project ph, int ruleIndex, int premiseIndex, double value);
int DLLEXPORT EN_getthenaction(EN_Project ph, int ruleIndex, int actionIndex, int *out_linkIndex, int *out_status,
                               double *out_setting);
int DLLEXPORT EN_setthenaction(EN_Project ph, int ruleIndex, int actionIndex, int linkIndex, int status,
                               double setting);
int DLLEXPORT EN_getelseaction(EN_Project ph, int ruleIndex, int actionIndex, int *out_linkIndex, int *out_status,
                               double *out_setting);
int DLLEXPORT EN_setelseaction(EN_Project ph, int ruleIndex, int actionIndex, int linkIndex, int status,
                               double setting);

#ifdef __cplusplus
}
#endif

#endif
