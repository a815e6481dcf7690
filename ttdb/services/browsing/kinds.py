"""The kinds of conflict and cost, in an office's words."""

_NAMES = {
    "room_clash": "Room booked twice",
    "room_size": "Room too small",
    "room_type": "Wrong type of room",
    "room_features": "Room lacks a feature",
    "room_owner": "Another department's room",
    "room_list": "Room not on its list",
    "room_missing": "No room",
    "room_gone": "Room no longer listed",
    "room_taken": "Room booked or used by another term",
    "pattern": "Not one of its times",
    "cross_list": "Cross-list not together",
    "professor": "Professor in two places",
    "professor_taken": "Professor busy in another term",
    "course": "Parts of a course overlap",
    "pin": "Pin not kept",
    "preference": "Firm wish not kept",
    "rules": "Rules",
    "section_limit": "Section over its limit",
    "enrollment": "Enrollment not allowed",
    "unplaced": "Unplaced meetings",
    "required_request": "Required courses missed",
    "preferred_request": "Preferred courses missed",
    "student_clash": "Students' clashes",
    "time_penalty": "Less liked times",
    "room_penalty": "Less liked rooms",
    "professor_preference": "Professors' wishes",
    "class_preference": "Classes' wishes",
    "group_preference": "Student groups' wishes",
    "breaks": "Classes in breaks",
    "home_distance": "Far from the department",
    "day_balance": "Students' uneven days",
    "week_spread": "Students' spread over the week",
    "even_sections": "Uneven sections",
    "max_classes": "Professors' loads",
    "cohort_clash": "Cohorts' clashes",
    "student_gaps": "Students' gaps",
}


def kind_name(kind: str) -> str:
    return _NAMES.get(kind) or kind.replace("_", " ").capitalize()
