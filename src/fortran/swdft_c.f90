! <swdft.h> as it stands, with row-major axes and indices from 0. Structs and functions are named
! swdft_c_* for swdft_*, so that this module can be used beside the module swdft.
module swdft_c
    use, intrinsic :: iso_c_binding
    use swdft_constants
    use swdft_structs
    implicit none
    public

    interface
        type(c_ptr) function swdft_c_last_error() bind(c, name='swdft_last_error')
            import
        end function

        integer(c_int) function swdft_c_plan_create(plan, desc) bind(c, name='swdft_plan_create')
            import
            type(c_ptr), intent(out) :: plan
            type(swdft_c_desc), intent(in) :: desc
        end function

        integer(c_int) function swdft_c_plan_2d(plan, rows, cols, window_rows, window_cols) &
            bind(c, name='swdft_plan_2d')
            import
            type(c_ptr), intent(out) :: plan
            integer(c_size_t), value :: rows, cols, window_rows, window_cols
        end function

        integer(c_int) function swdft_c_plan_average(plan, desc, kept) &
            bind(c, name='swdft_plan_average')
            import
            type(c_ptr), intent(out) :: plan
            type(swdft_c_desc), intent(in) :: desc
            integer(c_size_t), value :: kept
        end function

        integer(c_int) function swdft_c_plan_cross(plan, desc, cross, kept) &
            bind(c, name='swdft_plan_cross')
            import
            type(c_ptr), intent(out) :: plan
            type(swdft_c_desc), intent(in) :: desc
            integer(c_int), value :: cross
            integer(c_size_t), value :: kept
        end function

        subroutine swdft_c_plan_destroy(plan) bind(c, name='swdft_plan_destroy')
            import
            type(c_ptr), value :: plan
        end subroutine

        integer(c_int) function swdft_c_plan_layout(plan, layout) bind(c, name='swdft_plan_layout')
            import
            type(c_ptr), value :: plan
            type(swdft_c_layout), intent(inout) :: layout
        end function

        integer(c_int) function swdft_c_plan_frequencies(plan, axis, out) &
            bind(c, name='swdft_plan_frequencies')
            import
            type(c_ptr), value :: plan
            integer(c_size_t), value :: axis
            real(c_double), intent(out) :: out(*)
        end function

        integer(c_int) function swdft_c_plan_coordinates(plan, axis, out) &
            bind(c, name='swdft_plan_coordinates')
            import
            type(c_ptr), value :: plan
            integer(c_size_t), value :: axis
            real(c_double), intent(out) :: out(*)
        end function

        type(c_ptr) function swdft_c_plan_describe(plan) bind(c, name='swdft_plan_describe')
            import
            type(c_ptr), value :: plan
        end function

        integer(c_int) function swdft_c_execute(plan, in, out) bind(c, name='swdft_execute')
            import
            type(c_ptr), value :: plan, in, out
        end function

        integer(c_int) function swdft_c_run(plan, in, job) bind(c, name='swdft_run')
            import
            type(c_ptr), value :: plan, in
            type(swdft_c_job), intent(in) :: job
        end function

        integer(c_int) function swdft_c_alloc_output(plan, out) bind(c, name='swdft_alloc_output')
            import
            type(c_ptr), value :: plan
            type(c_ptr), intent(out) :: out
        end function

        subroutine swdft_c_free(out) bind(c, name='swdft_free')
            import
            type(c_ptr), value :: out
        end subroutine

        integer(c_int) function swdft_c_plan_inverse(plan, desc, synthesis) &
            bind(c, name='swdft_plan_inverse')
            import
            type(c_ptr), intent(out) :: plan
            type(swdft_c_desc), intent(in) :: desc
            type(swdft_c_synthesis), intent(in), optional :: synthesis
        end function

        integer(c_int) function swdft_c_plan_filter(plan, desc, rule, synthesis) &
            bind(c, name='swdft_plan_filter')
            import
            type(c_ptr), intent(out) :: plan
            type(swdft_c_desc), intent(in) :: desc
            type(swdft_c_rule), intent(in) :: rule
            type(swdft_c_synthesis), intent(in), optional :: synthesis
        end function

        integer(c_int) function swdft_c_estimate_noise(desc, in, sigma) &
            bind(c, name='swdft_estimate_noise')
            import
            type(swdft_c_desc), intent(in) :: desc
            type(c_ptr), value :: in
            real(c_double), intent(out) :: sigma
        end function

        integer(c_int) function swdft_c_stream_create(stream, desc, visit, user) &
            bind(c, name='swdft_stream_create')
            import
            type(c_ptr), intent(out) :: stream
            type(swdft_c_desc), intent(in) :: desc
            type(c_funptr), value :: visit
            type(c_ptr), value :: user
        end function

        integer(c_int) function swdft_c_stream_create_filter(stream, desc, rule, synthesis, job) &
            bind(c, name='swdft_stream_create_filter')
            import
            type(c_ptr), intent(out) :: stream
            type(swdft_c_desc), intent(in) :: desc
            type(swdft_c_rule), intent(in) :: rule
            type(swdft_c_synthesis), intent(in), optional :: synthesis
            type(swdft_c_job), intent(in) :: job
        end function

        type(c_ptr) function swdft_c_stream_plan(stream) bind(c, name='swdft_stream_plan')
            import
            type(c_ptr), value :: stream
        end function

        integer(c_int) function swdft_c_stream_push(stream, slices, count) &
            bind(c, name='swdft_stream_push')
            import
            type(c_ptr), value :: stream, slices
            integer(c_size_t), value :: count
        end function

        integer(c_int) function swdft_c_stream_flush(stream) bind(c, name='swdft_stream_flush')
            import
            type(c_ptr), value :: stream
        end function

        integer(c_int) function swdft_c_stream_reset(stream) bind(c, name='swdft_stream_reset')
            import
            type(c_ptr), value :: stream
        end function

        subroutine swdft_c_stream_destroy(stream) bind(c, name='swdft_stream_destroy')
            import
            type(c_ptr), value :: stream
        end subroutine

        type(c_ptr) function swdft_c_version() bind(c, name='swdft_version')
            import
        end function

        type(c_ptr) function swdft_c_machine_describe() bind(c, name='swdft_machine_describe')
            import
        end function
    end interface
end module
