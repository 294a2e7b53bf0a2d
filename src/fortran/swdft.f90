! The sliding-window DFT of column-major arrays. docs/fortran.md is the manual.
module swdft
    use swdft_c, only: swdft_losses => swdft_c_losses
    use swdft_constants
    use swdft_editing, only: swdft_edit, swdft_editor
    use swdft_errors, only: swdft_status
    use swdft_inverting, only: swdft_plan_filter, swdft_plan_inverse, swdft_rule, swdft_synthesis
    use swdft_noise
    use swdft_plans, only: swdft_plan, swdft_plan_create, swdft_plan_average, swdft_plan_cross, &
                           swdft_plan_destroy, swdft_plan_frequencies, swdft_plan_coordinates, &
                           swdft_plan_describe
    use swdft_problem, only: swdft_feature, swdft_list, swdft_options
    use swdft_storing, only: swdft_execute
    use swdft_streams
    use swdft_visiting, only: swdft_batch, swdft_visit, swdft_visitor
    implicit none
    public
end module
