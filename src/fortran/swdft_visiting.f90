! Execution that hands the windows to a Fortran object.
module swdft_visiting
    use, intrinsic :: iso_c_binding
    use swdft_c
    use swdft_constants
    use swdft_dimensions
    use swdft_errors
    use swdft_plans
    implicit none
    private
    public :: swdft_batch, swdft_visitor, swdft_visit, delivery, deliver, deliver_slices, fill_batch

    ! Finished windows, valid during the visit only. Of the four pointers, the one of the result's
    ! type is associated, as (window_values, windows), and only an editor may write to it.
    ! A live filter gives slices in place of windows, each flat in array element order.
    type :: swdft_batch
        integer(c_size_t), allocatable :: positions(:, :) ! (rank, windows), counted from 1
        integer :: worker = 0 ! 1 to plan%workers; never the same in two visits at once
        complex(c_double), pointer, contiguous :: complex128(:, :) => null()
        complex(c_float), pointer, contiguous :: complex64(:, :) => null()
        real(c_double), pointer, contiguous :: float64(:, :) => null()
        real(c_float), pointer, contiguous :: float32(:, :) => null()
    end type

    type, abstract :: swdft_visitor
    contains
        procedure(visit_interface), deferred :: visit
    end type

    abstract interface
        ! False ends the call with SWDFT_STOPPED.
        logical function visit_interface(self, batch) result(go_on)
            import
            class(swdft_visitor), intent(inout) :: self
            type(swdft_batch), intent(in) :: batch
        end function
    end interface

    ! What `deliver` gets as its user pointer.
    type :: delivery
        type(swdft_plan), pointer :: plan => null()
        class(swdft_visitor), pointer :: visitor => null()
    end type

    interface swdft_visit
        module procedure visit_c128, visit_c64, visit_f64, visit_f32
    end interface

contains

    ! Takes the values, which are of this type, from an address of their own.
    recursive subroutine fill_batch(batch, plan, from, values, type)
        type(swdft_batch), intent(out) :: batch
        type(swdft_plan), intent(in) :: plan
        type(swdft_c_batch), intent(in) :: from
        type(c_ptr), intent(in) :: values
        integer, intent(in) :: type
        integer(c_size_t), pointer :: positions(:, :)

        call c_f_pointer(from%positions, positions, &
                         [size(plan%positions, kind=c_size_t), from%count])
        batch%positions = positions(plan%order%axes, :) + 1
        batch%worker = int(from%worker) + 1
        call point_batch(batch, values, [plan%window_values, from%count], type)
    end subroutine

    recursive subroutine point_batch(batch, values, extents, type)
        type(swdft_batch), intent(inout) :: batch
        type(c_ptr), intent(in) :: values
        integer(c_size_t), intent(in) :: extents(2)
        integer, intent(in) :: type

        if (type == SWDFT_COMPLEX128) call c_f_pointer(values, batch%complex128, extents)
        if (type == SWDFT_COMPLEX64) call c_f_pointer(values, batch%complex64, extents)
        if (type == SWDFT_FLOAT64) call c_f_pointer(values, batch%float64, extents)
        if (type == SWDFT_FLOAT32) call c_f_pointer(values, batch%float32, extents)
    end subroutine

    ! The library's values are read-only, so they are changed in a copy.
    recursive subroutine copy_values(copy, plan, from)
        complex(c_double), allocatable, intent(out), target :: copy(:) ! aligned for any type
        type(swdft_plan), intent(in) :: plan
        type(swdft_c_batch), intent(in) :: from
        integer(c_size_t) :: bytes

        bytes = type_bytes(plan%output_type)*plan%window_values*from%count
        allocate (copy(bytes/type_bytes(SWDFT_COMPLEX128) + 1))
        call memcpy(c_loc(copy), from%values, bytes)
        call order_peaks(plan, c_loc(copy), from%count)
    end subroutine

    ! A swdft_visit_fn.
    recursive integer(c_int) function deliver(user, from) bind(c, name='')
        type(c_ptr), value :: user
        type(swdft_c_batch), intent(in) :: from
        type(delivery), pointer :: to
        type(swdft_batch) :: batch
        complex(c_double), allocatable, target :: copy(:)
        type(c_ptr) :: values

        call c_f_pointer(user, to)
        values = from%values
        if (size(to%plan%peak_offsets) > 0) then
            call copy_values(copy, to%plan, from)
            values = c_loc(copy)
        end if
        call fill_batch(batch, to%plan, from, values, to%plan%output_type)
        deliver = merge(0, 1, to%visitor%visit(batch))
    end function

    ! A swdft_visit_fn for a live filter.
    recursive integer(c_int) function deliver_slices(user, from) bind(c, name='')
        type(c_ptr), value :: user
        type(swdft_c_batch), intent(in) :: from
        type(delivery), pointer :: to
        type(swdft_batch) :: batch
        complex(c_double), allocatable, target :: copy(:) ! aligned for any type
        integer(c_size_t), allocatable :: extents(:)
        integer(c_size_t), pointer :: positions(:, :)
        type(c_ptr) :: values
        integer :: rank

        call c_f_pointer(user, to)
        rank = size(to%plan%input_shape)
        allocate (extents, source=[to%plan%input_shape(:rank - 1), from%count])
        values = from%values
        if (is_moved(to%plan%order)) then
            allocate (copy(product(extents)))
            values = c_loc(copy)
            call move_back(values, from%values, extents, to%plan%order, to%plan%output_type)
        end if
        call c_f_pointer(from%positions, positions, [int(rank, c_size_t), from%count])
        batch%positions = positions(rank:1:-1, :) + 1
        batch%worker = int(from%worker) + 1
        call point_batch(batch, values, [product(extents(:rank - 1)), from%count], &
                         to%plan%output_type)
        deliver_slices = merge(0, 1, to%visitor%visit(batch))
    end function

    recursive subroutine visit(plan, x, type, visitor, status, second)
        type(swdft_plan), intent(in), target :: plan
        type(*), intent(in), target :: x(..)
        integer, intent(in) :: type
        class(swdft_visitor), intent(inout), target :: visitor
        type(swdft_status), intent(out) :: status
        type(*), intent(in), optional, target :: second(..)
        type(delivery), target :: to
        type(swdft_c_job) :: job

        call check_input(plan, type, status, shape(x, c_size_t))
        if (status%code /= SWDFT_OK) return
        call point_at_array(job%second, second, plan%input_shape, 'second', status)
        if (status%code /= SWDFT_OK) return
        to%plan => plan
        to%visitor => visitor
        job%size = c_sizeof(job)
        job%visit = c_funloc(deliver)
        job%user = c_loc(to)
        call report(status, swdft_c_run(plan%handle, c_loc(x), job))
    end subroutine

    recursive subroutine visit_c128(plan, x, visitor, status, second)
        type(swdft_plan), intent(in) :: plan
        complex(c_double), intent(in), contiguous, target :: x(..)
        class(swdft_visitor), intent(inout), target :: visitor
        type(swdft_status), intent(out) :: status
        complex(c_double), intent(in), optional, contiguous, target :: second(..)

        call visit(plan, x, SWDFT_COMPLEX128, visitor, status, second)
    end subroutine

    recursive subroutine visit_c64(plan, x, visitor, status, second)
        type(swdft_plan), intent(in) :: plan
        complex(c_float), intent(in), contiguous, target :: x(..)
        class(swdft_visitor), intent(inout), target :: visitor
        type(swdft_status), intent(out) :: status
        complex(c_float), intent(in), optional, contiguous, target :: second(..)

        call visit(plan, x, SWDFT_COMPLEX64, visitor, status, second)
    end subroutine

    recursive subroutine visit_f64(plan, x, visitor, status, second)
        type(swdft_plan), intent(in) :: plan
        real(c_double), intent(in), contiguous, target :: x(..)
        class(swdft_visitor), intent(inout), target :: visitor
        type(swdft_status), intent(out) :: status
        real(c_double), intent(in), optional, contiguous, target :: second(..)

        call visit(plan, x, SWDFT_FLOAT64, visitor, status, second)
    end subroutine

    recursive subroutine visit_f32(plan, x, visitor, status, second)
        type(swdft_plan), intent(in) :: plan
        real(c_float), intent(in), contiguous, target :: x(..)
        class(swdft_visitor), intent(inout), target :: visitor
        type(swdft_status), intent(out) :: status
        real(c_float), intent(in), optional, contiguous, target :: second(..)

        call visit(plan, x, SWDFT_FLOAT32, visitor, status, second)
    end subroutine
end module
