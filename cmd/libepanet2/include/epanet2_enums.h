/* The constants of the EPANET 2.3 toolkit interface, as Pipewright implements it. */
#ifndef EPANET2_ENUMS_H
#define EPANET2_ENUMS_H

/* The longest ID and message, without the closing NUL. */
typedef enum { EN_MAXID = 31, EN_MAXMSG = 255 } EN_SizeLimits;

#define EN_FALSE 0
#define EN_TRUE 1
#define EN_MISSING -1.E10    /* stands for an absent value */
#define EN_SET_CLOSED -1.E10 /* as a control's setting: close the link */
#define EN_SET_OPEN 1.E10    /* as a control's setting: open the link */

/* Elements */

typedef enum {
    EN_NODE = 0, EN_LINK = 1, EN_TIMEPAT = 2, EN_CURVE = 3, EN_CONTROL = 4, EN_RULE = 5
} EN_ObjectType;

typedef enum {
    EN_NODECOUNT = 0,
    EN_TANKCOUNT = 1, /* reservoirs included */
    EN_LINKCOUNT = 2, EN_PATCOUNT = 3, EN_CURVECOUNT = 4, EN_CONTROLCOUNT = 5, EN_RULECOUNT = 6
} EN_CountType;

/* Whether a deletion takes dependent links, controls and rules with it, or is refused. */
typedef enum { EN_UNCONDITIONAL = 0, EN_CONDITIONAL = 1 } EN_ActionCodeType;

/* Nodes */

typedef enum { EN_JUNCTION = 0, EN_RESERVOIR = 1, EN_TANK = 2 } EN_NodeType;

/* Properties marked "computed" cannot be set. */
typedef enum {
    EN_ELEVATION = 0,
    EN_BASEDEMAND = 1,      /* of the first demand category */
    EN_PATTERN = 2,         /* of that category, or of a reservoir's head */
    EN_EMITTER = 3,
    EN_INITQUAL = 4,
    EN_SOURCEQUAL = 5,
    EN_SOURCEPAT = 6,
    EN_SOURCETYPE = 7,      /* an EN_SourceType */
    EN_TANKLEVEL = 8,       /* initial; setting it also moves the present level */
    EN_DEMAND = 9,          /* computed: everything that leaves the network here */
    EN_HEAD = 10,           /* computed */
    EN_PRESSURE = 11,       /* computed */
    EN_QUALITY = 12,        /* computed */
    EN_SOURCEMASS = 13,     /* computed */
    EN_INITVOLUME = 14,     /* computed */
    EN_MIXMODEL = 15,       /* an EN_MixingModel */
    EN_MIXZONEVOL = 16,     /* computed */
    EN_TANKDIAM = 17,
    EN_MINVOLUME = 18,
    EN_VOLCURVE = 19,
    EN_MINLEVEL = 20,
    EN_MAXLEVEL = 21,
    EN_MIXFRACTION = 22,
    EN_TANK_KBULK = 23,
    EN_TANKVOLUME = 24,     /* computed */
    EN_MAXVOLUME = 25,      /* computed */
    EN_CANOVERFLOW = 26,
    EN_DEMANDDEFICIT = 27,  /* computed: EN_FULLDEMAND less EN_DEMANDFLOW */
    EN_NODE_INCONTROL = 28, /* computed: 1 if a control or rule names the node */
    EN_EMITTERFLOW = 29,    /* computed */
    EN_LEAKAGEFLOW = 30,    /* computed */
    EN_DEMANDFLOW = 31,     /* computed: what consumers get */
    EN_FULLDEMAND = 32      /* computed: what consumers ask for */
} EN_NodeProperty;

typedef enum { EN_CONCEN = 0, EN_MASS = 1, EN_SETPOINT = 2, EN_FLOWPACED = 3 } EN_SourceType;
typedef enum { EN_MIX1 = 0, EN_MIX2 = 1, EN_FIFO = 2, EN_LIFO = 3 } EN_MixingModel;

/* Links */

typedef enum {
    EN_CVPIPE = 0, EN_PIPE = 1, EN_PUMP = 2,
    EN_PRV = 3, EN_PSV = 4, EN_PBV = 5, EN_FCV = 6, EN_TCV = 7, EN_GPV = 8, EN_PCV = 9
} EN_LinkType;

typedef enum {
    EN_DIAMETER = 0,
    EN_LENGTH = 1,
    EN_ROUGHNESS = 2,
    EN_MINORLOSS = 3,
    EN_INITSTATUS = 4,
    EN_INITSETTING = 5,
    EN_KBULK = 6,
    EN_KWALL = 7,
    EN_FLOW = 8,            /* computed */
    EN_VELOCITY = 9,        /* computed */
    EN_HEADLOSS = 10,       /* computed, over the whole link */
    EN_STATUS = 11,         /* now: 0 closed, 1 open, 2 an active valve */
    EN_SETTING = 12,        /* now */
    EN_ENERGY = 13,         /* computed, in kW */
    EN_LINKQUAL = 14,       /* computed */
    EN_LINKPATTERN = 15,    /* of a pump's speed */
    EN_PUMP_STATE = 16,     /* computed: an EN_PumpStateType */
    EN_PUMP_EFFIC = 17,     /* computed, from 0 to 1 */
    EN_PUMP_POWER = 18,
    EN_PUMP_HCURVE = 19,
    EN_PUMP_ECURVE = 20,
    EN_PUMP_ECOST = 21,
    EN_PUMP_EPAT = 22,
    EN_LINK_INCONTROL = 23, /* computed: 1 if a control or rule names the link */
    EN_GPV_CURVE = 24,
    EN_PCV_CURVE = 25,
    EN_LEAK_AREA = 26,
    EN_LEAK_EXPAN = 27,
    EN_LINK_LEAKAGE = 28,   /* computed */
    EN_VALVE_TYPE = 29      /* an EN_LinkType */
} EN_LinkProperty;

typedef enum { EN_CLOSED = 0, EN_OPEN = 1 } EN_LinkStatusType;

typedef enum {
    EN_PUMP_XHEAD = 0, /* shut: the head asked of it is too high */
    EN_PUMP_CLOSED = 2,
    EN_PUMP_OPEN = 3,
    EN_PUMP_XFLOW = 5  /* running beyond the end of its curve */
} EN_PumpStateType;

typedef enum { EN_CONST_HP = 0, EN_POWER_FUNC = 1, EN_CUSTOM = 2, EN_NOCURVE = 3 } EN_PumpType;

typedef enum {
    EN_VOLUME_CURVE = 0, EN_PUMP_CURVE = 1, EN_EFFIC_CURVE = 2,
    EN_HLOSS_CURVE = 3, EN_GENERIC_CURVE = 4, EN_VALVE_CURVE = 5
} EN_CurveType;

/* Controls and rules */

typedef enum { EN_LOWLEVEL = 0, EN_HILEVEL = 1, EN_TIMER = 2, EN_TIMEOFDAY = 3 } EN_ControlType;
typedef enum { EN_R_NODE = 6, EN_R_LINK = 7, EN_R_SYSTEM = 8 } EN_RuleObject;
typedef enum { EN_R_IS_OPEN = 1, EN_R_IS_CLOSED = 2, EN_R_IS_ACTIVE = 3 } EN_RuleStatus;

typedef enum {
    EN_R_DEMAND = 0, EN_R_HEAD = 1, EN_R_GRADE = 2, EN_R_LEVEL = 3, EN_R_PRESSURE = 4,
    EN_R_FLOW = 5, EN_R_STATUS = 6, EN_R_SETTING = 7, EN_R_POWER = 8,
    EN_R_TIME = 9, EN_R_CLOCKTIME = 10, EN_R_FILLTIME = 11, EN_R_DRAINTIME = 12
} EN_RuleVariable;

typedef enum {
    EN_R_EQ = 0, EN_R_NE = 1, EN_R_LE = 2, EN_R_GE = 3, EN_R_LT = 4, EN_R_GT = 5,
    EN_R_IS = 6, EN_R_NOT = 7, EN_R_BELOW = 8, EN_R_ABOVE = 9
} EN_RuleOperator;

/* Options */

typedef enum {
    EN_TRIALS = 0, EN_ACCURACY = 1, EN_TOLERANCE = 2, EN_EMITEXPON = 3, EN_DEMANDMULT = 4,
    EN_HEADERROR = 5, EN_FLOWCHANGE = 6,
    EN_HEADLOSSFORM = 7,  /* an EN_HeadLossType */
    EN_GLOBALEFFIC = 8, EN_GLOBALPRICE = 9, EN_GLOBALPATTERN = 10, EN_DEMANDCHARGE = 11,
    EN_SP_GRAVITY = 12, EN_SP_VISCOS = 13,
    EN_UNBALANCED = 14,   /* extra trials, or -1 to stop */
    EN_CHECKFREQ = 15, EN_MAXCHECK = 16, EN_DAMPLIMIT = 17, EN_SP_DIFFUS = 18,
    EN_BULKORDER = 19, EN_WALLORDER = 20, EN_TANKORDER = 21, EN_CONCENLIMIT = 22,
    EN_DEMANDPATTERN = 23, EN_EMITBACKFLOW = 24,
    EN_PRESS_UNITS = 25,  /* an EN_PressUnits */
    EN_STATUS_REPORT = 26 /* an EN_StatusReport */
} EN_Option;

typedef enum {
    EN_CFS = 0, EN_GPM = 1, EN_MGD = 2, EN_IMGD = 3, EN_AFD = 4,             /* with feet and inches */
    EN_LPS = 5, EN_LPM = 6, EN_MLD = 7, EN_CMH = 8, EN_CMD = 9, EN_CMS = 10 /* with metres and millimetres */
} EN_FlowUnits;

typedef enum { EN_PSI = 0, EN_KPA = 1, EN_METERS = 2, EN_BAR = 3, EN_FEET = 4 } EN_PressUnits;
typedef enum { EN_HW = 0, EN_DW = 1, EN_CM = 2 } EN_HeadLossType;
typedef enum { EN_DDA = 0, EN_PDA = 1 } EN_DemandModel;
typedef enum { EN_NONE = 0, EN_CHEM = 1, EN_AGE = 2, EN_TRACE = 3 } EN_QualityType;

/* Times are in seconds. */
typedef enum {
    EN_DURATION = 0, EN_HYDSTEP = 1, EN_QUALSTEP = 2, EN_PATTERNSTEP = 3, EN_PATTERNSTART = 4,
    EN_REPORTSTEP = 5, EN_REPORTSTART = 6, EN_RULESTEP = 7,
    EN_STATISTIC = 8,     /* an EN_StatisticType */
    EN_PERIODS = 9,       /* computed: report times saved */
    EN_STARTTIME = 10,    /* of day */
    EN_HTIME = 11, EN_QTIME = 12,
    EN_HALTFLAG = 13,     /* computed */
    EN_NEXTEVENT = 14,    /* computed: until a tank fills or empties, at most a step */
    EN_NEXTEVENTTANK = 15 /* computed: that tank's index */
} EN_TimeParameter;

/* Running and reporting */

/* Flags of EN_initH: the tens restart the flows, the units save the results. */
typedef enum { EN_NOSAVE = 0, EN_SAVE = 1, EN_INITFLOW = 10, EN_SAVE_AND_INIT = 11 } EN_InitHydOption;

typedef enum {
    EN_STEP_REPORT = 0, EN_STEP_HYD = 1, EN_STEP_WQ = 2, EN_STEP_TANKEVENT = 3, EN_STEP_CONTROLEVENT = 4
} EN_TimestepEvent;

typedef enum {
    EN_ITERATIONS = 0, EN_RELATIVEERROR = 1, EN_MAXHEADERROR = 2, EN_MAXFLOWCHANGE = 3,
    EN_MASSBALANCE = 4, EN_DEFICIENTNODES = 5, EN_DEMANDREDUCTION = 6, EN_LEAKAGELOSS = 7
} EN_AnalysisStatistic;

typedef enum { EN_SERIES = 0, EN_AVERAGE = 1, EN_MINIMUM = 2, EN_MAXIMUM = 3, EN_RANGE = 4 } EN_StatisticType;
typedef enum { EN_NO_REPORT = 0, EN_NORMAL_REPORT = 1, EN_FULL_REPORT = 2 } EN_StatusReport;

#endif
