! Streams: the last dimension arrives over time.
module swdft_streams
    use, intrinsic :: iso_c_binding
    use swdft_c
    use swdft_constants
    use swdft_editing
    use swdft_errors
    use swdft_inverting
    use swdft_plans
    use swdft_problem
    use swdft_visiting
    implicit none
    private
    public :: swdft_stream, swdft_stream_create, swdft_stream_create_filter, swdft_stream_destroy
    public :: swdft_stream_push, swdft_stream_flush, swdft_stream_reset

    ! All that C keeps the address of.
    type :: link
        type(delivery) :: results
        type(recipient) :: spectra
        type(swdft_c_losses) :: losses
    end type

    type :: swdft_stream
        type(swdft_plan) :: plan ! for queries; the stream owns it
        type(c_ptr), private :: handle = c_null_ptr
        type(link), pointer, private :: to => null() ! on the heap, so that it never moves
        type(swdft_c_losses) :: losses ! a live filter's, as of the latest push or flush
    end type

    interface swdft_stream_push
        module procedure push_c128, push_c64, push_f64, push_f32
    end interface

contains

    ! The last extent of the shape is ignored.
    recursive subroutine swdft_stream_create(stream, shape, window, type, status, options)
        type(swdft_stream), intent(out) :: stream
        integer, intent(in) :: shape(:), window(:), type
        type(swdft_status), intent(out) :: status
        type(swdft_options), intent(in), optional :: options
        type(description), target :: d
        integer(c_int) :: code

        call describe(d, shape, window, type, status, options, stream=.true.)
        if (status%code /= SWDFT_OK) return
        allocate (stream%to)
        code = swdft_c_stream_create(stream%handle, d%desc, c_funloc(deliver), &
                                     c_loc(stream%to%results))
        call adopt_stream(stream, code, d, status)
    end subroutine

    recursive subroutine swdft_stream_create_filter(stream, shape, window, type, rule, status, &
                                                    options, synthesis, sigmas)
        type(swdft_stream), intent(out) :: stream
        integer, intent(in) :: shape(:), window(:), type
        type(swdft_rule), intent(in) :: rule
        type(swdft_status), intent(out) :: status
        type(swdft_options), intent(in), optional :: options
        type(swdft_synthesis), intent(in), optional, target :: synthesis
        real(c_double), intent(in), optional, contiguous, target :: sigmas(..)
        type(description), target :: d
        type(swdft_c_synthesis), allocatable :: tapers
        type(swdft_c_rule) :: c_rule
        real(c_double), allocatable, target :: gain(:)
        integer(c_size_t), allocatable :: items(:)
        type(swdft_c_job) :: job
        integer(c_int) :: code

        call describe(d, shape, window, type, status, options, stream=.true.)
        if (status%code /= SWDFT_OK) return
        if (present(synthesis)) call describe_synthesis(tapers, synthesis, d, status)
        if (status%code == SWDFT_OK) call describe_rule(c_rule, gain, rule, d, status)
        associate (rank => d%desc%rank)
            items = pack(d%desc%shape(rank:2:-1), d%desc%window(rank:2:-1) == 1)
        end associate
        call point_at_array(job%sigmas, sigmas, items, 'sigmas', status)
        if (status%code /= SWDFT_OK) return

        allocate (stream%to)
        stream%to%losses%size = c_sizeof(stream%to%losses)
        job%size = c_sizeof(job)
        job%losses = c_loc(stream%to%losses)
        job%user = c_loc(stream%to)
        job%visit = c_funloc(on_slices)
        if (rule%kind == SWDFT_RULE_EDIT) job%edit = c_funloc(on_spectra)
        code = swdft_c_stream_create_filter(stream%handle, d%desc, c_rule, tapers, job)
        call adopt_stream(stream, code, d, status)
        stream%plan%edits = status%code == SWDFT_OK .and. rule%kind == SWDFT_RULE_EDIT
    end subroutine

    recursive integer(c_int) function on_slices(user, from) bind(c, name='')
        type(c_ptr), value :: user
        type(swdft_c_batch), intent(in) :: from
        type(link), pointer :: to

        call c_f_pointer(user, to)
        on_slices = deliver_slices(c_loc(to%results), from)
    end function

    recursive integer(c_int) function on_spectra(user, from, values) bind(c, name='')
        type(c_ptr), value :: user, values
        type(swdft_c_batch), intent(in) :: from
        type(link), pointer :: to

        call c_f_pointer(user, to)
        on_spectra = hand_over(c_loc(to%spectra), from, values)
    end function

    recursive subroutine adopt_stream(stream, code, d, status)
        type(swdft_stream), intent(inout) :: stream
        integer(c_int), intent(in) :: code
        type(description), intent(in) :: d
        type(swdft_status), intent(out) :: status
        type(c_ptr) :: handle

        handle = c_null_ptr
        if (code == SWDFT_OK) handle = swdft_c_stream_plan(stream%handle)
        call adopt(stream%plan, code, handle, d, status)
        if (status%code /= SWDFT_OK) call swdft_stream_destroy(stream)
    end subroutine

    ! A stream that was never made, or is destroyed already, is allowed.
    recursive subroutine swdft_stream_destroy(stream)
        type(swdft_stream), intent(inout) :: stream

        call swdft_c_stream_destroy(stream%handle)
        if (associated(stream%to)) deallocate (stream%to)
        stream%handle = c_null_ptr
        stream%plan = swdft_plan()
    end subroutine

    recursive subroutine swdft_stream_flush(stream, visitor, status, editor)
        type(swdft_stream), intent(inout), target :: stream
        class(swdft_visitor), intent(inout), target :: visitor
        type(swdft_status), intent(out) :: status
        class(swdft_editor), intent(inout), optional, target :: editor

        call aim(stream, visitor, status, editor)
        if (status%code == SWDFT_OK) call report(status, swdft_c_stream_flush(stream%handle))
        if (associated(stream%to)) stream%losses = stream%to%losses
    end subroutine

    recursive subroutine swdft_stream_reset(stream, status)
        type(swdft_stream), intent(inout) :: stream
        type(swdft_status), intent(out) :: status

        call report(status, swdft_c_stream_reset(stream%handle))
    end subroutine

    ! Directs the callbacks of the next C call to these objects.
    recursive subroutine aim(stream, visitor, status, editor)
        type(swdft_stream), intent(inout), target :: stream
        class(swdft_visitor), intent(inout), target :: visitor
        type(swdft_status), intent(out) :: status
        class(swdft_editor), intent(inout), optional, target :: editor

        call report(status, SWDFT_OK)
        if (.not. associated(stream%to)) return
        if (present(editor) .neqv. stream%plan%edits) then
            call refuse(status, 'an editor is for a filter with SWDFT_RULE_EDIT, which needs one')
        end if
        stream%to%results%plan => stream%plan
        stream%to%results%visitor => visitor
        stream%to%spectra%plan => stream%plan
        if (present(editor)) stream%to%spectra%editor => editor
    end subroutine

    ! x is several slices, or one without the last dimension.
    recursive subroutine push(stream, x, type, visitor, status, editor)
        type(swdft_stream), intent(inout), target :: stream
        type(*), intent(in), target :: x(..)
        integer, intent(in) :: type
        class(swdft_visitor), intent(inout), target :: visitor
        type(swdft_status), intent(out) :: status
        class(swdft_editor), intent(inout), optional, target :: editor
        integer(c_size_t), allocatable :: extents(:), expected(:)

        call check_input(stream%plan, type, status)
        if (status%code /= SWDFT_OK) return
        extents = shape(x, c_size_t)
        expected = stream%plan%input_shape
        associate (slices => expected(size(expected)))
            slices = 1
            if (size(extents) == size(expected)) slices = extents(size(extents))
            if (.not. same_shape(extents, expected)) then
                call refuse_shape(status, 'the input', extents, expected)
            else if (slices > 0) then
                call aim(stream, visitor, status, editor)
                if (status%code /= SWDFT_OK) return
                call report(status, swdft_c_stream_push(stream%handle, c_loc(x), slices))
                stream%losses = stream%to%losses
            end if
        end associate
    end subroutine

    recursive subroutine push_c128(stream, x, visitor, status, editor)
        type(swdft_stream), intent(inout) :: stream
        complex(c_double), intent(in), contiguous, target :: x(..)
        class(swdft_visitor), intent(inout), target :: visitor
        type(swdft_status), intent(out) :: status
        class(swdft_editor), intent(inout), optional, target :: editor

        call push(stream, x, SWDFT_COMPLEX128, visitor, status, editor)
    end subroutine

    recursive subroutine push_c64(stream, x, visitor, status, editor)
        type(swdft_stream), intent(inout) :: stream
        complex(c_float), intent(in), contiguous, target :: x(..)
        class(swdft_visitor), intent(inout), target :: visitor
        type(swdft_status), intent(out) :: status
        class(swdft_editor), intent(inout), optional, target :: editor

        call push(stream, x, SWDFT_COMPLEX64, visitor, status, editor)
    end subroutine

    recursive subroutine push_f64(stream, x, visitor, status, editor)
        type(swdft_stream), intent(inout) :: stream
        real(c_double), intent(in), contiguous, target :: x(..)
        class(swdft_visitor), intent(inout), target :: visitor
        type(swdft_status), intent(out) :: status
        class(swdft_editor), intent(inout), optional, target :: editor

        call push(stream, x, SWDFT_FLOAT64, visitor, status, editor)
    end subroutine

    recursive subroutine push_f32(stream, x, visitor, status, editor)
        type(swdft_stream), intent(inout) :: stream
        real(c_float), intent(in), contiguous, target :: x(..)
        class(swdft_visitor), intent(inout), target :: visitor
        type(swdft_status), intent(out) :: status
        class(swdft_editor), intent(inout), optional, target :: editor

        call push(stream, x, SWDFT_FLOAT32, visitor, status, editor)
    end subroutine
end module
