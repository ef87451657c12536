/*
 * The legacy EPANET toolkit interface, as Pipewright implements it.
 *
 * Each function is its namesake in epanet2_2.h, applied to one project that the whole
 * process shares, with float in place of double. ENepanet is EN_runproject.
 */
#ifndef EPANET2_H
#define EPANET2_H

#ifndef EN_API_FLOAT_TYPE
#define EN_API_FLOAT_TYPE float
#endif

#include "epanet2_enums.h"

#ifndef DLLEXPORT
#define DLLEXPORT
#endif

#ifdef __cplusplus
extern "C" {
#endif

int ENgetversion(int *out_version);
int ENgeterror(int code, char *out_message, int size);

/* Projects */

int ENepanet(const char *inpFile, const char *rptFile, const char *outFile, void (*progress)(char *));
int ENinit(const char *rptFile, const char *outFile, int flowUnits, int headLossType);
int ENopen(const char *inpFile, const char *rptFile, const char *outFile);
int ENopenX(const char *inpFile, const char *rptFile, const char *outFile);
int ENclose(void);
int ENsaveinpfile(const char *path);
int ENgettitle(char *out_line1, char *out_line2, char *out_line3);
int ENsettitle(const char *line1, const char *line2, const char *line3);
int ENgetcomment(int objectType, int index, char *out_comment);
int ENsetcomment(int objectType, int index, const char *comment);
int ENgettag(int objectType, int index, char *out_tag);
int ENsettag(int objectType, int index, const char *tag);
int ENgetcount(int countType, int *out_count);

/* Hydraulics */

int ENsolveH(void);
int ENopenH(void);
int ENinitH(int flags);
int ENrunH(long *out_time);
int ENnextH(long *out_step);
int ENcloseH(void);
int ENsaveH(void);
int ENsavehydfile(const char *path);
int ENusehydfile(const char *path);
int ENtimetonextevent(int *out_event, long *out_seconds, int *out_index);

/* Water quality */

int ENsolveQ(void);
int ENopenQ(void);
int ENinitQ(int save);
int ENrunQ(long *out_time);
int ENnextQ(long *out_step);
int ENstepQ(long *out_timeLeft);
int ENcloseQ(void);

/* The report */

int ENreport(void);
int ENwriteline(const char *line);
int ENcopyreport(const char *path);
int ENclearreport(void);
int ENresetreport(void);
int ENsetreport(const char *statement);
int ENsetstatusreport(int level);
int ENsetreportcallback(void (*callback)(void *userData, void *project, const char *line));
int ENsetreportcallbackuserdata(void *userData);
int ENgetstatistic(int statistic, EN_API_FLOAT_TYPE *out_value);
int ENgetresultindex(int objectType, int index, int *out_index);

/* Options */

int ENgetoption(int option, EN_API_FLOAT_TYPE *out_value);
int ENsetoption(int option, EN_API_FLOAT_TYPE value);
int ENgetflowunits(int *out_units);
int ENsetflowunits(int units);
int ENgettimeparam(int parameter, long *out_value);
int ENsettimeparam(int parameter, long value);
int ENgetqualinfo(int *out_type, char *out_chemical, char *out_units, int *out_traceNode);
int ENgetqualtype(int *out_type, int *out_traceNode);
int ENsetqualtype(int type, const char *chemical, const char *units, const char *traceNodeID);
int ENgetdemandmodel(int *out_model, EN_API_FLOAT_TYPE *out_minimum, EN_API_FLOAT_TYPE *out_required,
                     EN_API_FLOAT_TYPE *out_exponent);
int ENsetdemandmodel(int model, EN_API_FLOAT_TYPE minimum, EN_API_FLOAT_TYPE required,
                     EN_API_FLOAT_TYPE exponent);

/* Nodes */

int ENaddnode(const char *id, int nodeType, int *out_index);
int ENdeletenode(int node, int actionCode);
int ENgetnodeindex(const char *id, int *out_index);
int ENgetnodeid(int node, char *out_id);
int ENsetnodeid(int node, const char *id);
int ENgetnodetype(int node, int *out_type);
int ENgetnodevalue(int node, int property, EN_API_FLOAT_TYPE *out_value);
int ENgetnodevalues(int property, EN_API_FLOAT_TYPE *out_values);
int ENsetnodevalue(int node, int property, EN_API_FLOAT_TYPE value);
int ENsetjuncdata(int node, EN_API_FLOAT_TYPE elevation, EN_API_FLOAT_TYPE demand, const char *patternID);
int ENsettankdata(int node, EN_API_FLOAT_TYPE elevation, EN_API_FLOAT_TYPE initialLevel,
                  EN_API_FLOAT_TYPE minLevel, EN_API_FLOAT_TYPE maxLevel, EN_API_FLOAT_TYPE diameter,
                  EN_API_FLOAT_TYPE minVolume, const char *curveID);
int ENgetcoord(int node, double *out_x, double *out_y);
int ENsetcoord(int node, double x, double y);

/* Demand categories */

int ENadddemand(int node, EN_API_FLOAT_TYPE base, const char *patternID, const char *name);
int ENdeletedemand(int node, int category);
int ENgetnumdemands(int node, int *out_count);
int ENgetdemandindex(int node, const char *name, int *out_category);
int ENgetbasedemand(int node, int category, EN_API_FLOAT_TYPE *out_base);
int ENsetbasedemand(int node, int category, EN_API_FLOAT_TYPE base);
int ENgetdemandpattern(int node, int category, int *out_pattern);
int ENsetdemandpattern(int node, int category, int pattern);
int ENgetdemandname(int node, int category, char *out_name);
int ENsetdemandname(int node, int category, const char *name);

/* Links */

int ENaddlink(const char *id, int linkType, const char *fromID, const char *toID, int *out_index);
int ENdeletelink(int link, int actionCode);
int ENgetlinkindex(const char *id, int *out_index);
int ENgetlinkid(int link, char *out_id);
int ENsetlinkid(int link, const char *id);
int ENgetlinktype(int link, int *out_type);
int ENsetlinktype(int *inout_link, int linkType, int actionCode);
int ENgetlinknodes(int link, int *out_from, int *out_to);
int ENsetlinknodes(int link, int from, int to);
int ENgetlinkvalue(int link, int property, EN_API_FLOAT_TYPE *out_value);
int ENgetlinkvalues(int property, EN_API_FLOAT_TYPE *out_values);
int ENsetlinkvalue(int link, int property, EN_API_FLOAT_TYPE value);
int ENsetpipedata(int link, EN_API_FLOAT_TYPE length, EN_API_FLOAT_TYPE diameter, EN_API_FLOAT_TYPE roughness,
                  EN_API_FLOAT_TYPE minorLoss);
int ENgetvertexcount(int link, int *out_count);
int ENgetvertex(int link, int vertex, double *out_x, double *out_y);
int ENsetvertex(int link, int vertex, double x, double y);
int ENsetvertices(int link, double *x, double *y, int count);
int ENgetpumptype(int link, int *out_type);
int ENgetheadcurveindex(int link, int *out_curve);
int ENsetheadcurveindex(int link, int curve);

/* Patterns */

int ENaddpattern(const char *id);
int ENdeletepattern(int pattern);
int ENgetpatternindex(const char *id, int *out_index);
int ENgetpatternid(int pattern, char *out_id);
int ENsetpatternid(int pattern, const char *id);
int ENgetpatternlen(int pattern, int *out_length);
int ENgetpatternvalue(int pattern, int period, EN_API_FLOAT_TYPE *out_factor);
int ENsetpatternvalue(int pattern, int period, EN_API_FLOAT_TYPE factor);
int ENgetaveragepatternvalue(int pattern, EN_API_FLOAT_TYPE *out_factor);
int ENsetpattern(int pattern, EN_API_FLOAT_TYPE *factors, int length);
int ENloadpatternfile(const char *path, const char *id);

/* Curves */

int ENaddcurve(const char *id);
int ENdeletecurve(int curve);
int ENgetcurveindex(const char *id, int *out_index);
int ENgetcurveid(int curve, char *out_id);
int ENsetcurveid(int curve, const char *id);
int ENgetcurvelen(int curve, int *out_length);
int ENgetcurvetype(int curve, int *out_type);
int ENsetcurvetype(int curve, int type);
int ENgetcurvevalue(int curve, int point, EN_API_FLOAT_TYPE *out_x, EN_API_FLOAT_TYPE *out_y);
int ENsetcurvevalue(int curve, int point, EN_API_FLOAT_TYPE x, EN_API_FLOAT_TYPE y);
int ENgetcurve(int curve, char *out_id, int *out_length, EN_API_FLOAT_TYPE *out_x, EN_API_FLOAT_TYPE *out_y);
int ENsetcurve(int curve, EN_API_FLOAT_TYPE *x, EN_API_FLOAT_TYPE *y, int length);

/* Simple controls */

int ENaddcontrol(int type, int link, EN_API_FLOAT_TYPE setting, int node, EN_API_FLOAT_TYPE level,
                 int *out_index);
int ENdeletecontrol(int control);
int ENgetcontrol(int control, int *out_type, int *out_link, EN_API_FLOAT_TYPE *out_setting, int *out_node,
                 EN_API_FLOAT_TYPE *out_level);
int ENsetcontrol(int control, int type, int link, EN_API_FLOAT_TYPE setting, int node,
                 EN_API_FLOAT_TYPE level);
int ENgetcontrolenabled(int control, int *out_enabled);
int ENsetcontrolenabled(int control, int enabled);

/* Rules */

int ENaddrule(char *text);
int ENdeleterule(int rule);
int ENgetrule(int rule, int *out_premises, int *out_thenActions, int *out_elseActions,
              EN_API_FLOAT_TYPE *out_priority);
int ENgetruleID(int rule, char *out_id);
int ENsetrulepriority(int rule, EN_API_FLOAT_TYPE priority);
int ENgetruleenabled(int rule, int *out_enabled);
int ENsetruleenabled(int rule, int enabled);
int ENgetpremise(int rule, int premise, int *out_logic, int *out_object, int *out_index, int *out_variable,
                 int *out_relation, int *out_status, EN_API_FLOAT_TYPE *out_value);
int ENsetpremise(int rule, int premise, int logic, int object, int index, int variable, int relation,
                 int status, EN_API_FLOAT_TYPE value);
int ENsetpremiseindex(int rule, int premise, int index);
int ENsetpremisestatus(int rule, int premise, int status);
int ENsetpremisevalue(int rule, int premise, EN_API_FLOAT_TYPE value);
int ENgetthenaction(int rule, int action, int *out_link, int *out_status, EN_API_FLOAT_TYPE *out_setting);
int ENsetthenaction(int rule, int action, int link, int status, EN_API_FLOAT_TYPE setting);
int ENgetelseaction(int rule, int action, int *out_link, int *out_status, EN_API_FLOAT_TYPE *out_setting);
int ENsetelseaction(int rule, int action, int link, int status, EN_API_FLOAT_TYPE setting);

#ifdef __cplusplus
}
#endif

#endif
