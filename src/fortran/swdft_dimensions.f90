! The three orders of an array's dimensions.
!
! The caller's array x has its own. Results and options have the window's dimensions first, and then
! the others as they come in x. C has that order reversed: its result [p2][p1][k2][k1] is
! out(k1, k2, p1, p2). Strides let C read x where it lies.
module swdft_dimensions
    use, intrinsic :: iso_c_binding
    use swdft_constants
    use swdft_errors
    implicit none
    private
    public :: arrangement, arrange, dims_in_c, is_moved, move_back, move_to_c, type_bytes, memcpy

    ! By dimension of the result.
    type :: arrangement
        integer, allocatable :: dims(:) ! that of x
        integer, allocatable :: axes(:) ! that of C, counted from 1
    end type

    interface
        subroutine memcpy(to, from, bytes) bind(c)
            import
            type(c_ptr), value :: to, from
            integer(c_size_t), value :: bytes
        end subroutine
    end interface

contains

    ! `chosen` has the window's dimensions, or zeros for the first ones.
    recursive subroutine arrange(order, rank, chosen, stream, status)
        type(arrangement), intent(out) :: order
        integer, intent(in) :: rank, chosen(:)
        logical, intent(in) :: stream
        type(swdft_status), intent(inout) :: status
        integer :: every(rank), i, time

        every = [(i, i=1, rank)]
        order%dims = every
        order%axes = every(rank:1:-1)
        if (all(chosen == 0)) return
        order%dims = [chosen, pack(every, [(all(chosen /= i), i=1, rank)])]
        if (size(order%dims) /= rank) then
            call refuse(status, 'axes must give each length of the window a dimension of its '// &
                        'own, from 1 to the rank')
        else if (stream) then
            ! C takes time on its first axis. Passing only batch dimensions leaves bins in order.
            time = findloc(order%dims, rank, 1)
            order%axes(time:) = [1, order%axes(time:rank - 1)]
            if (time < size(chosen)) then
                call refuse(status, 'the last dimension is a stream''s time: put it last in axes')
            end if
        end if
    end subroutine

    ! The dimension of x on each of C's axes.
    pure function dims_in_c(order) result(dims)
        type(arrangement), intent(in) :: order
        integer :: dims(size(order%dims))

        dims(order%axes) = order%dims
    end function

    ! Whether C's axes are other than those of x in reverse.
    pure logical function is_moved(order)
        type(arrangement), intent(in) :: order

        is_moved = any(order%dims + order%axes /= size(order%dims) + 1)
    end function

    pure integer function type_bytes(type)
        integer, intent(in) :: type

        type_bytes = merge(16, merge(4, 8, type == SWDFT_FLOAT32), type == SWDFT_COMPLEX128)
    end function

    ! Copies samples that have C's order of axes into an array of these extents, shaped as x.
    recursive subroutine move_back(to, from, extents, order, type)
        type(c_ptr), intent(in) :: to, from
        integer(c_size_t), intent(in) :: extents(:)
        type(arrangement), intent(in) :: order
        integer, intent(in) :: type
        integer(c_size_t) :: steps(size(extents))
        integer :: dims(size(extents))

        dims = dims_in_c(order)
        dims = dims(size(dims):1:-1)
        steps(dims) = dense_steps(extents(dims))
        call gather(to, from, extents, steps, type)
    end subroutine

    ! The opposite of move_back.
    recursive subroutine move_to_c(to, from, extents, order, type)
        type(c_ptr), intent(in) :: to, from
        integer(c_size_t), intent(in) :: extents(:)
        type(arrangement), intent(in) :: order
        integer, intent(in) :: type
        integer(c_size_t) :: steps(size(extents))
        integer :: dims(size(extents))

        dims = dims_in_c(order)
        dims = dims(size(dims):1:-1)
        steps = dense_steps(extents)
        call gather(to, from, extents(dims), steps(dims), type)
    end subroutine

    pure function dense_steps(extents) result(steps)
        integer(c_size_t), intent(in) :: extents(:)
        integer(c_size_t) :: steps(size(extents))
        integer :: dim

        steps = [(product(extents(:dim - 1)), dim=1, size(extents))]
    end function

    ! Fills an array of these extents with samples that lie so many apart along each dimension.
    recursive subroutine gather(to, from, extents, steps, type)
        type(c_ptr), intent(in) :: to, from
        integer(c_size_t), intent(in) :: extents(:), steps(:)
        integer, intent(in) :: type
        character(kind=c_char), pointer :: moved(:, :), samples(:, :)
        integer(c_size_t) :: index(size(extents)), bytes, i, at
        integer :: dim

        bytes = type_bytes(type)
        call c_f_pointer(from, moved, [bytes, product(extents)])
        call c_f_pointer(to, samples, [bytes, product(extents)])
        index = 0
        at = 1
        do i = 1, product(extents)
            call memcpy(c_loc(samples(1, i)), c_loc(moved(1, at)), bytes)
            do dim = 1, size(extents)
                index(dim) = index(dim) + 1
                at = at + steps(dim)
                if (index(dim) < extents(dim)) exit
                index(dim) = 0
                at = at - steps(dim)*extents(dim)
            end do
        end do
    end subroutine
end module
