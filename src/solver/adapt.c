#include "solver/adapt.h"

mk_status mk_fill_present_ghosts(mk_simulation *sim, double gravity[3], mk_error *error) {
    sim->busy = true;
    const mk_status status =
        mk_hierarchy_fill_ghosts(&sim->context, &sim->state, sim->clock.time, gravity, error);
    sim->busy = false;
    return status;
}

static mk_status ask_user(mk_simulation *sim, mk_field **flags, mk_error *error) {
    const mk_refinement *refine = &sim->context.config.refine;
    sim->flagging = true;
    mk_status status = refine->flag(refine->flag_user, sim, flags, error);
    sim->flagging = false;
    const mk_mesh *mesh = *flags ? mk_field_mesh(*flags) : NULL;
    if (status == MK_OK && *flags && !(mesh && mk_mesh_equal(mesh, sim->state.mesh)))
        status =
            mk_fail(error, MK_CALLBACK, "refine.flag made a field that is not on the present mesh");
    return mk_parallel_agree(status, error);
}

mk_status mk_ask_for_mesh(mk_simulation *sim, bool asks_user, const mk_mesh *kept,
                          const mk_mesh **wanted, mk_error *error) {
    const mk_refinement *refine = &sim->context.config.refine;
    mk_field *flags = NULL;
    *wanted = NULL;
    mk_status status = asks_user && refine->flag ? ask_user(sim, &flags, error) : MK_OK;
    if (status == MK_OK && refine->on)
        status = mk_fill_present_ghosts(sim, (double[3]){0}, error);
    if (status == MK_OK)
        status = mk_wanted_mesh(&sim->context, &sim->state,
                                &(mesh_wishes){&sim->regions, flags, kept}, wanted, error);
    mk_field_destroy(flags);
    return status;
}

mk_status mk_adapt_mesh(mk_simulation *sim, bool asks_user, mk_error *error) {
    const mk_mesh *mesh = NULL;
    mk_status status = mk_ask_for_mesh(sim, asks_user, NULL, &mesh, error);
    if (status == MK_OK && !mk_mesh_equal(mesh, sim->state.mesh)) {
        hierarchy made;
        sim->busy = true;
        status = mk_hierarchy_remesh(&sim->context, &sim->state, mesh, true, &made, error);
        sim->busy = false;
        if (status == MK_OK) {
            mk_hierarchy_release(&sim->state, &made);
            sim->state = made;
        }
    }
    mk_mesh_release(mesh);
    return status;
}
