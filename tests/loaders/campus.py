"""A small term folder that uses every table and column."""

TABLES = {
    "term": """
        term,name,start_date,end_date,timezone,template,inferred
        2030FA,Automne à Montréal,2030-09-02,2030-12-13,America/Toronto,2029FA,
    """,
    "holidays": """
        date,name
        2030-10-14,Action de grâce
        2030-11-11,"Remembrance, observed"
    """,
    "buildings": """
        building,name,latitude,longitude
        SCI,Pavillon Thérèse-Côté,45.5048,-73.5772
        OLD,Old Hall,45.5061,-73.5745
    """,
    "distances": """
        from,to,minutes
        SCI,OLD,4
        OLD,SCI,6
    """,
    "departments": """
        department,name,parent,home_building
        BIO,Biología,ARTS,SCI
        ARTS,Arts & Science,,OLD
    """,
    "department_distances": """
        department,building,minutes
        BIO,OLD,12
        ARTS,SCI,3
    """,
    "building_priorities": """
        department,building,priority
        BIO,SCI,1
        BIO,OLD,2
    """,
    "rooms": """
        building,room,capacity,type,features,department,inferred
        SCI,027,1200,classroom,projector;piano,,
        SCI,27,24,lab,,BIO,
        OLD,5,40,classroom,,,capacity;type
    """,
    "professors": """
        professor,name,department,max_classes
        P1,"Müller, Zoë",BIO,3
        P2,Bo O'Neill,,
    """,
    "patterns": """
        pattern,days,start,end,weeks,penalty
        mornings,MW,09:00,09:50,,0
        mornings,TR,10:00,10:50,1-7;9,2
        late,F,14:00,15:50,,0
    """,
    "courses": """
        course,title,department,min_level,majors
        BIO 101,"Life, briefly",BIO,2,BIO;ENV
        HIS 210,Café society,ARTS,,
    """,
    "classes": """
        course,section,meeting,component,parent,configuration,limit,enrolled,professors,cross_list,pattern,room_type,features,start_date,end_date,days,start,end,weeks,building,room,pin,rooms
        BIO 101,01,1,lecture,,day,25,18,P1;P2,X,mornings,classroom,projector,,,MW,09:00,09:50,,SCI,027,both,
        BIO 101,01,2,lecture,,day,25,18,P1,,late,,,2030-09-02,2030-10-18,F,14:00,15:50,,OLD,5,,
        BIO 101,L1,1,lab,01,day,24,,,,1x110,lab,,,,,,,,,,,SCI/27;SCI/027=3
        HIS 210,01,1,lecture,,,15,,P2,X,mornings,classroom,,,,MW,09:00,09:50,,SCI,027,,
    """,
    "students": """
        student,name,major,level,groups,anonymous
        007,José Peña,BIO,2,rowing;choir,
        S2,,,,,yes
    """,
    "requests": """
        student,course,priority
        007,BIO 101,required
        S2,HIS 210,preferred
    """,
    "enrollments": """
        student,course,section
        007,BIO 101,01
        007,BIO 101,L1
    """,
    "preferences": """
        kind,who,level,days,start,end,weeks,building,room,room_type
        professor,P1,never,F,16:00,24:00,,,,
        class,BIO 101/01,prefer,,,,,SCI,027,
        room,OLD/5,never,M,08:00,12:00,2-3,,,
        group,rowing,never,TR,06:00,08:30,,,,
        everyone,,avoid,MTWRF,12:00,13:00,,,,
        department,BIO,prefer,,,,,,,lab
    """,
    "rules": """
        rule,classes,weight
        Precedence,BIO 101/01;BIO 101/L1,
        "MaxBreaks(2,15)",BIO 101/01;HIS 210/01,5
    """,
}
