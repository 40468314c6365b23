/* The work and ignitions that are planned, in the order that they happen. */
#ifndef LIB_FIRE_AGENDA_H
#define LIB_FIRE_AGENDA_H

#include "emberfed/memory.h"
#include "lib/fire/front.h"

/* In their order at equal times. */
typedef enum {
    EF_TASK_WORK,
    EF_TASK_DRYING,
    EF_TASK_IGNITION,
} ef_task_kind;

typedef struct {
    ef_task_kind kind;
    ef_work work;   /* of the other kinds, only the cell and the time */
    char *agent;    /* owned by the task */
    unsigned roles; /* of an ignition: a bit for each role that it is for */
    ef_chain chain; /* of an ignition on the working front */
} ef_task;

/* A binary heap. Zeroed, it is empty. */
typedef EF_LIST(ef_task) ef_agenda;

/* Takes the task's agent, even if memory runs out and it returns false. */
bool ef_agenda_add(ef_agenda *self, ef_task task);

/* The agenda is not empty. The caller frees the task's agent. */
ef_task ef_agenda_take(ef_agenda *self);

void ef_agenda_close(ef_agenda *self);

#endif
