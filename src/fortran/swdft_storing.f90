! Execution into an array.
!
! There is a specific procedure per pair of types, where class(*) would need one: gfortran 12 gives
! a class(*) dummy the wrong addresses for arrays such as points%x.
module swdft_storing
    use, intrinsic :: iso_c_binding
    use swdft_c
    use swdft_constants
    use swdft_dimensions
    use swdft_errors
    use swdft_plans
    implicit none
    private
    public :: swdft_execute, store

    interface swdft_execute
        module procedure execute_c128_c128, execute_c128_f64, execute_c64_c64, execute_c64_f32
        module procedure execute_f64_c128, execute_f64_f64, execute_f32_c64, execute_f32_f32
    end interface

contains

    ! Completes the job and runs it. C stores without gaps in its own order of axes, so samples
    ! that belong in another order pass through a buffer.
    recursive subroutine store(plan, x, out, job, status, losses)
        type(swdft_plan), intent(in) :: plan
        type(c_ptr), intent(in) :: x, out
        type(swdft_c_job), intent(inout) :: job
        type(swdft_status), intent(out) :: status
        type(swdft_c_losses), intent(out), optional, target :: losses

        job%size = c_sizeof(job)
        if (present(losses)) then
            losses%size = c_sizeof(losses)
            job%losses = c_loc(losses)
        end if
        job%out = out
        if (plan%moves_back) call report(status, swdft_c_alloc_output(plan%handle, job%out))
        if (status%code == SWDFT_OK) call report(status, swdft_c_run(plan%handle, x, job))
        if (status%code == SWDFT_OK .and. plan%moves_back) then
            call move_back(out, job%out, plan%output_shape, plan%order, plan%output_type)
        else if (status%code == SWDFT_OK) then
            call order_peaks(plan, out, product(plan%positions))
        end if
        if (plan%moves_back) call swdft_c_free(job%out)
    end subroutine

    ! C reads the input through strides, but the alphas without gaps in its own order of axes.
    recursive subroutine move_alphas(job, moved, plan, status)
        type(swdft_c_job), intent(inout) :: job
        real(c_double), allocatable, intent(out), target :: moved(:)
        type(swdft_plan), intent(in) :: plan
        type(swdft_status), intent(inout) :: status
        integer :: failure

        if (.not. (c_associated(job%alphas) .and. plan%moves_back)) return
        allocate (moved(product(plan%output_shape)), stat=failure)
        if (failure /= 0) then
            status = swdft_status(SWDFT_ERROR_MEMORY, 'no memory for a copy of alphas')
            return
        end if
        call move_to_c(c_loc(moved), job%alphas, plan%output_shape, plan%order, SWDFT_FLOAT64)
        job%alphas = c_loc(moved)
    end subroutine

    recursive subroutine execute(plan, x, x_type, out, out_type, status, counts, losses, second, &
                                 alphas, sigmas)
        type(swdft_plan), intent(in) :: plan
        type(*), intent(in), target :: x(..)
        type(*), intent(inout), target :: out(..)
        integer, intent(in) :: x_type, out_type
        type(swdft_status), intent(out) :: status
        integer(c_size_t), intent(inout), optional, target :: counts(..)
        type(swdft_c_losses), intent(out), optional :: losses
        type(*), intent(in), optional, target :: second(..)
        real(c_double), intent(in), optional, target :: alphas(..), sigmas(..)
        real(c_double), allocatable, target :: moved(:)
        type(swdft_c_job) :: job

        call check_input(plan, x_type, status, shape(x, c_size_t))
        if (status%code == SWDFT_OK) call check_output(plan, out_type, status, shape(out, c_size_t))
        if (status%code /= SWDFT_OK) return
        if (plan%edits) then
            call refuse(status, 'a filter with SWDFT_RULE_EDIT needs swdft_edit and an editor')
        else if (allocated(plan%means)) then
            call point_at_array(job%counts, counts, plan%means, 'counts', status)
        else if (present(counts)) then
            call refuse(status, 'only an average has counts')
        end if
        call point_at_array(job%second, second, plan%input_shape, 'second', status)
        call point_at_array(job%alphas, alphas, plan%input_shape, 'alphas', status)
        call point_at_array(job%sigmas, sigmas, plan%items, 'sigmas', status)
        if (status%code == SWDFT_OK) call move_alphas(job, moved, plan, status)
        if (status%code == SWDFT_OK) call store(plan, c_loc(x), c_loc(out), job, status, losses)
    end subroutine

    recursive subroutine execute_c128_c128(plan, x, out, status, counts, losses, second, &
                                           alphas, sigmas)
        type(swdft_plan), intent(in) :: plan
        complex(c_double), intent(in), contiguous, target :: x(..)
        complex(c_double), intent(inout), contiguous, target :: out(..)
        type(swdft_status), intent(out) :: status
        integer(c_size_t), intent(inout), optional, contiguous, target :: counts(..)
        type(swdft_c_losses), intent(out), optional :: losses
        complex(c_double), intent(in), optional, contiguous, target :: second(..)
        real(c_double), intent(in), optional, contiguous, target :: alphas(..), sigmas(..)

        call execute(plan, x, SWDFT_COMPLEX128, out, SWDFT_COMPLEX128, status, &
                     counts, losses, second, alphas, sigmas)
    end subroutine

    recursive subroutine execute_c128_f64(plan, x, out, status, counts, losses, second)
        type(swdft_plan), intent(in) :: plan
        complex(c_double), intent(in), contiguous, target :: x(..)
        real(c_double), intent(inout), contiguous, target :: out(..)
        type(swdft_status), intent(out) :: status
        integer(c_size_t), intent(inout), optional, contiguous, target :: counts(..)
        type(swdft_c_losses), intent(out), optional :: losses
        complex(c_double), intent(in), optional, contiguous, target :: second(..)

        call execute(plan, x, SWDFT_COMPLEX128, out, SWDFT_FLOAT64, status, &
                     counts, losses, second)
    end subroutine

    recursive subroutine execute_c64_c64(plan, x, out, status, counts, losses, second, &
                                         alphas, sigmas)
        type(swdft_plan), intent(in) :: plan
        complex(c_float), intent(in), contiguous, target :: x(..)
        complex(c_float), intent(inout), contiguous, target :: out(..)
        type(swdft_status), intent(out) :: status
        integer(c_size_t), intent(inout), optional, contiguous, target :: counts(..)
        type(swdft_c_losses), intent(out), optional :: losses
        complex(c_float), intent(in), optional, contiguous, target :: second(..)
        real(c_double), intent(in), optional, contiguous, target :: alphas(..), sigmas(..)

        call execute(plan, x, SWDFT_COMPLEX64, out, SWDFT_COMPLEX64, status, &
                     counts, losses, second, alphas, sigmas)
    end subroutine

    recursive subroutine execute_c64_f32(plan, x, out, status, counts, losses, second)
        type(swdft_plan), intent(in) :: plan
        complex(c_float), intent(in), contiguous, target :: x(..)
        real(c_float), intent(inout), contiguous, target :: out(..)
        type(swdft_status), intent(out) :: status
        integer(c_size_t), intent(inout), optional, contiguous, target :: counts(..)
        type(swdft_c_losses), intent(out), optional :: losses
        complex(c_float), intent(in), optional, contiguous, target :: second(..)

        call execute(plan, x, SWDFT_COMPLEX64, out, SWDFT_FLOAT32, status, &
                     counts, losses, second)
    end subroutine

    recursive subroutine execute_f64_c128(plan, x, out, status, counts, losses, second)
        type(swdft_plan), intent(in) :: plan
        real(c_double), intent(in), contiguous, target :: x(..)
        complex(c_double), intent(inout), contiguous, target :: out(..)
        type(swdft_status), intent(out) :: status
        integer(c_size_t), intent(inout), optional, contiguous, target :: counts(..)
        type(swdft_c_losses), intent(out), optional :: losses
        real(c_double), intent(in), optional, contiguous, target :: second(..)

        call execute(plan, x, SWDFT_FLOAT64, out, SWDFT_COMPLEX128, status, &
                     counts, losses, second)
    end subroutine

    recursive subroutine execute_f64_f64(plan, x, out, status, counts, losses, second, &
                                         alphas, sigmas)
        type(swdft_plan), intent(in) :: plan
        real(c_double), intent(in), contiguous, target :: x(..)
        real(c_double), intent(inout), contiguous, target :: out(..)
        type(swdft_status), intent(out) :: status
        integer(c_size_t), intent(inout), optional, contiguous, target :: counts(..)
        type(swdft_c_losses), intent(out), optional :: losses
        real(c_double), intent(in), optional, contiguous, target :: second(..)
        real(c_double), intent(in), optional, contiguous, target :: alphas(..), sigmas(..)

        call execute(plan, x, SWDFT_FLOAT64, out, SWDFT_FLOAT64, status, &
                     counts, losses, second, alphas, sigmas)
    end subroutine

    recursive subroutine execute_f32_c64(plan, x, out, status, counts, losses, second)
        type(swdft_plan), intent(in) :: plan
        real(c_float), intent(in), contiguous, target :: x(..)
        complex(c_float), intent(inout), contiguous, target :: out(..)
        type(swdft_status), intent(out) :: status
        integer(c_size_t), intent(inout), optional, contiguous, target :: counts(..)
        type(swdft_c_losses), intent(out), optional :: losses
        real(c_float), intent(in), optional, contiguous, target :: second(..)

        call execute(plan, x, SWDFT_FLOAT32, out, SWDFT_COMPLEX64, status, &
                     counts, losses, second)
    end subroutine

    recursive subroutine execute_f32_f32(plan, x, out, status, counts, losses, second, &
                                         alphas, sigmas)
        type(swdft_plan), intent(in) :: plan
        real(c_float), intent(in), contiguous, target :: x(..)
        real(c_float), intent(inout), contiguous, target :: out(..)
        type(swdft_status), intent(out) :: status
        integer(c_size_t), intent(inout), optional, contiguous, target :: counts(..)
        type(swdft_c_losses), intent(out), optional :: losses
        real(c_float), intent(in), optional, contiguous, target :: second(..)
        real(c_double), intent(in), optional, contiguous, target :: alphas(..), sigmas(..)

        call execute(plan, x, SWDFT_FLOAT32, out, SWDFT_FLOAT32, status, &
                     counts, losses, second, alphas, sigmas)
    end subroutine
end module
