! Execution of a filter whose rule is a Fortran object.
module swdft_editing
    use, intrinsic :: iso_c_binding
    use swdft_c
    use swdft_constants
    use swdft_errors
    use swdft_plans
    use swdft_storing, only: store
    use swdft_visiting, only: swdft_batch, fill_batch
    implicit none
    private
    public :: swdft_editor, swdft_edit, recipient, hand_over

    type, abstract :: swdft_editor
    contains
        procedure(edit_interface), deferred :: edit
    end type

    abstract interface
        ! Changes batch%complex128 or batch%complex64, whichever has the input's kind. False ends
        ! the call with SWDFT_STOPPED.
        logical function edit_interface(self, batch) result(go_on)
            import
            class(swdft_editor), intent(inout) :: self
            type(swdft_batch), intent(inout) :: batch
        end function
    end interface

    ! What `hand_over` gets as its user pointer.
    type :: recipient
        type(swdft_plan), pointer :: plan => null()
        class(swdft_editor), pointer :: editor => null()
    end type

    interface swdft_edit
        module procedure edit_c128, edit_c64, edit_f64, edit_f32
    end interface

contains

    ! A swdft_edit_fn.
    recursive integer(c_int) function hand_over(user, from, values) bind(c, name='')
        type(c_ptr), value :: user, values
        type(swdft_c_batch), intent(in) :: from
        type(recipient), pointer :: to
        type(swdft_batch) :: batch

        call c_f_pointer(user, to)
        call fill_batch(batch, to%plan, from, values, spectrum_type(to%plan))
        hand_over = merge(0, 1, to%editor%edit(batch))
    end function

    recursive subroutine edit(plan, x, out, type, editor, status, losses)
        type(swdft_plan), intent(in), target :: plan
        type(*), intent(in), target :: x(..)
        type(*), intent(inout), target :: out(..)
        integer, intent(in) :: type
        class(swdft_editor), intent(inout), target :: editor
        type(swdft_status), intent(out) :: status
        type(swdft_c_losses), intent(out), optional :: losses
        type(recipient), target :: to
        type(swdft_c_job) :: job

        call check_input(plan, type, status, shape(x, c_size_t))
        if (status%code /= SWDFT_OK) return
        if (.not. plan%edits) then
            call refuse(status, 'swdft_edit needs a plan of a filter with SWDFT_RULE_EDIT')
            return
        end if
        call check_output(plan, type, status, shape(out, c_size_t))
        if (status%code /= SWDFT_OK) return
        to%plan => plan
        to%editor => editor
        job%edit = c_funloc(hand_over)
        job%user = c_loc(to)
        call store(plan, c_loc(x), c_loc(out), job, status, losses)
    end subroutine

    recursive subroutine edit_c128(plan, x, out, editor, status, losses)
        type(swdft_plan), intent(in) :: plan
        complex(c_double), intent(in), contiguous, target :: x(..)
        complex(c_double), intent(inout), contiguous, target :: out(..)
        class(swdft_editor), intent(inout), target :: editor
        type(swdft_status), intent(out) :: status
        type(swdft_c_losses), intent(out), optional :: losses

        call edit(plan, x, out, SWDFT_COMPLEX128, editor, status, losses)
    end subroutine

    recursive subroutine edit_c64(plan, x, out, editor, status, losses)
        type(swdft_plan), intent(in) :: plan
        complex(c_float), intent(in), contiguous, target :: x(..)
        complex(c_float), intent(inout), contiguous, target :: out(..)
        class(swdft_editor), intent(inout), target :: editor
        type(swdft_status), intent(out) :: status
        type(swdft_c_losses), intent(out), optional :: losses

        call edit(plan, x, out, SWDFT_COMPLEX64, editor, status, losses)
    end subroutine

    recursive subroutine edit_f64(plan, x, out, editor, status, losses)
        type(swdft_plan), intent(in) :: plan
        real(c_double), intent(in), contiguous, target :: x(..)
        real(c_double), intent(inout), contiguous, target :: out(..)
        class(swdft_editor), intent(inout), target :: editor
        type(swdft_status), intent(out) :: status
        type(swdft_c_losses), intent(out), optional :: losses

        call edit(plan, x, out, SWDFT_FLOAT64, editor, status, losses)
    end subroutine

    recursive subroutine edit_f32(plan, x, out, editor, status, losses)
        type(swdft_plan), intent(in) :: plan
        real(c_float), intent(in), contiguous, target :: x(..)
        real(c_float), intent(inout), contiguous, target :: out(..)
        class(swdft_editor), intent(inout), target :: editor
        type(swdft_status), intent(out) :: status
        type(swdft_c_losses), intent(out), optional :: losses

        call edit(plan, x, out, SWDFT_FLOAT32, editor, status, losses)
    end subroutine
end module
