!> Reading a text file line by line and word by word, with errors that name the file and the line.
module text_files
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit, int64
  implicit none
  private
  public :: dp, text_file, fail, open_text, is_number, decimal

  type :: text_file
    character(:), allocatable :: path, characters
    character(:), allocatable :: rest ! what is left of the current line
    integer :: line = 0               ! its number
    integer :: next = 1               ! where the line after it starts
  contains
    procedure :: next_line, word, as_number, number, whole_number, lacks_line_end, refuse
  end type

contains

  !> Every error ends here, and this ends the program. Put your own handling in its place.
  subroutine fail(message)
    character(*), intent(in) :: message
    write (error_unit, '(a)') message
    flush (error_unit)
    stop 2
  end subroutine

  subroutine refuse(text, cause)
    class(text_file), intent(in) :: text
    character(*), intent(in) :: cause
    if (text%line == 0) call fail(text%path//': '//cause)
    call fail(text%path//':'//decimal(text%line)//': '//cause)
  end subroutine

  function decimal(value)
    integer, intent(in) :: value
    character(:), allocatable :: decimal
    character(12) :: digits
    write (digits, '(i0)') value
    decimal = trim(digits)
  end function

  subroutine open_text(text, path)
    type(text_file), intent(out) :: text
    character(*), intent(in) :: path
    character(*), parameter :: byte_order_mark = char(239)//char(187)//char(191)
    character(500) :: message
    integer :: unit, status, i
    integer(int64) :: bytes
    text%path = path
    open (newunit=unit, file=path, access='stream', action='read', status='old', iostat=status, iomsg=message)
    if (status /= 0) call text%refuse('cannot be read: '//trim(message))
    inquire (unit, size=bytes)
    if (bytes < 0 .or. bytes > huge(i) - 2) call text%refuse('a plain file of less than 2 GB is expected')
    allocate (character(bytes) :: text%characters)
    read (unit, iostat=status, iomsg=message) text%characters
    if (status /= 0) call text%refuse('cannot be read: '//trim(message))
    close (unit)
    do i = 1, len(text%characters)
      select case (text%characters(i:i))
      case (achar(0))
        call text%refuse('this is not plain text; if it is compressed, unpack it')
      case (achar(9), achar(13)) ! a tab, or the CR of CRLF
        text%characters(i:i) = ' '
      end select
    end do
    if (text%characters(:min(3, len(text%characters))) == byte_order_mark) text%next = 4
  end subroutine

  !> Goes to the next line that is neither blank nor a comment (# or %). False at the end of the file.
  logical function next_line(text)
    class(text_file), intent(inout) :: text
    integer :: length
    next_line = .false.
    do while (text%next <= len(text%characters) .and. .not. next_line)
      length = index(text%characters(text%next:), achar(10)) - 1
      if (length < 0) length = len(text%characters) - text%next + 1
      text%rest = trim(adjustl(text%characters(text%next:text%next + length - 1)))
      text%next = text%next + length + 1
      text%line = text%line + 1
      if (text%rest /= '') next_line = scan(text%rest(1:1), '#%') == 0
    end do
  end function

  logical function lacks_line_end(text)
    class(text_file), intent(in) :: text
    lacks_line_end = text%next > len(text%characters) + 1
  end function

  !> The next word of the line, or '' after the last.
  function word(text)
    class(text_file), intent(inout) :: text
    character(:), allocatable :: word
    integer :: length
    length = index(text%rest, ' ') - 1
    if (length < 0) length = len(text%rest)
    word = text%rest(:length)
    text%rest = trim(adjustl(text%rest(length + 1:)))
  end function

  !> Whether a word is a number, and if so its value. The exponent may be written with E or D.
  logical function is_number(written, value)
    character(*), intent(in) :: written
    real(dp), intent(out) :: value
    integer :: status, i
    value = 0
    is_number = .false.
    if (verify(written, '0123456789+-.eEdD') > 0 .or. scan(written, '0123456789') == 0) return
    do i = 2, len(written) ! Fortran would read 1-2 as 0.01.
      if (scan(written(i:i), '+-') > 0 .and. scan(written(i - 1:i - 1), 'eEdD') == 0) return
    end do
    read (written, *, iostat=status) value
    if (status == 0) is_number = abs(value) < 1e30_dp
  end function

  !> A word that must be a number.
  real(dp) function as_number(text, written)
    class(text_file), intent(in) :: text
    character(*), intent(in) :: written
    real(dp) :: value
    if (.not. is_number(written, value)) then
      call text%refuse("a number is expected, not '"//written(:min(40, len(written)))//"'")
    end if
    as_number = value
  end function

  !> The next word as a number.
  real(dp) function number(text)
    class(text_file), intent(inout) :: text
    character(:), allocatable :: written
    written = text%word()
    number = text%as_number(written)
  end function

  !> The next word as an integer within bounds.
  integer function whole_number(text, what, lowest, highest)
    class(text_file), intent(inout) :: text
    character(*), intent(in) :: what
    integer, intent(in) :: lowest, highest
    real(dp) :: value
    value = text%number()
    if (abs(value - anint(value)) > 0 .or. value < lowest .or. value > highest) then
      call text%refuse('the '//what//' must be a whole number from '//decimal(lowest)//' to '//decimal(highest))
    end if
    whole_number = nint(value)
  end function

end module
