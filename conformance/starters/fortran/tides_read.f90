!> Reading an ICGEM + matrix set: a list of .gfc files, the lines' multipliers, and the admittance matrix.
module tides_read
  use text_files
  implicit none
  private
  public :: dp, tide_field, tide_model, at, read_model

  integer, parameter :: max_degree = 1800 ! beyond this, the recursion of tides.f90 would underflow

  !> Fully normalised Stokes coefficients, in a packed triangle: C(n,m) is c(at(n, m)).
  type :: tide_field
    integer :: degree = 0
    integer :: filled = 0          ! Beyond this degree all are zero. Sets pad their smaller waves so.
    real(dp) :: gm = 0, radius = 0 ! m^3/s^2 and m
    real(dp), allocatable :: c(:), s(:)
  end type

  !> A wave has two fields of its own. A line is one frequency of the tide, and borrows from the waves.
  type :: tide_model
    integer :: degree = 0
    real(dp) :: gm = 0, radius = 0
    type(tide_field), allocatable :: cos_fields(:), sin_fields(:) ! (wave)
    integer, allocatable :: multipliers(:, :)                     ! (line, 6): of tau, s, h, p, N' and ps
    real(dp), allocatable :: admittance(:, :)                     ! (wave, line)
  end type

contains

  pure integer function at(n, m)
    integer, intent(in) :: n, m
    at = n * (n + 1) / 2 + m + 1
  end function

  !> file_list is the path of NAME_001fileList.txt or, in an older set, of fileList.txt.
  subroutine read_model(file_list, model)
    character(*), intent(in) :: file_list
    type(tide_model), intent(out) :: model
    integer :: stem
    stem = len_trim(file_list) - len('fileList.txt')
    if (file_list(max(stem, 0) + 1:) /= 'fileList.txt') then
      call fail(trim(file_list)//': the name of a file list ends in fileList.txt')
    end if
    call read_waves(trim(file_list), model)
    if (file_list(max(stem - 2, 1):stem) == '001') then
      call read_multipliers(file_list(:stem - 3)//'002doodson.txt', model)
      call read_admittance(file_list(:stem - 3)//'003admittance.txt', model)
    else
      call read_multipliers(file_list(:stem)//'doodson.txt', model)
      call read_admittance(file_list(:stem)//'admittance.txt', model)
    end if
  end subroutine

  integer function count_rows(path)
    character(*), intent(in) :: path
    type(text_file) :: text
    call open_text(text, path)
    count_rows = 0
    do while (text%next_line())
      count_rows = count_rows + 1
    end do
    if (count_rows == 0) call text%refuse('there are no rows')
  end function

  subroutine read_waves(file_list, model)
    character(*), intent(in) :: file_list
    type(tide_model), intent(inout) :: model
    type(text_file) :: text
    character(:), allocatable :: folder, cos_name, sin_name
    integer :: wave
    folder = file_list(:scan(file_list, '/', back=.true.))
    wave = count_rows(file_list)
    allocate (model%cos_fields(wave), model%sin_fields(wave))
    call open_text(text, file_list)
    wave = 0
    do while (text%next_line())
      wave = wave + 1
      cos_name = text%word()
      sin_name = text%word()
      if (sin_name == '' .or. text%rest /= '' .or. index(cos_name, 'sin.gfc') + index(sin_name, 'cos.gfc') > 0) then
        call text%refuse('the name of a cos file and then that of a sin file are expected')
      end if
      call read_field(folder//cos_name, model%cos_fields(wave))
      call read_field(folder//sin_name, model%sin_fields(wave))
    end do

    ! The model takes the GM and radius of its first file, and the degree of its largest.
    model%gm = model%cos_fields(1)%gm
    model%radius = model%cos_fields(1)%radius
    model%degree = max(maxval(model%cos_fields%degree), maxval(model%sin_fields%degree))
    if (model%degree < 2) call text%refuse('no file with a degree of 2 or more is listed')
    call rescale(model%cos_fields, model%gm, model%radius)
    call rescale(model%sin_fields, model%gm, model%radius)
  end subroutine

  !> Keeps the potential of eq. 6.1 as it is, under the model's GM and radius.
  elemental subroutine rescale(field, gm, radius)
    type(tide_field), intent(inout) :: field
    real(dp), intent(in) :: gm, radius
    real(dp) :: factor
    integer :: n
    do n = 0, field%degree
      factor = field%gm / gm * (field%radius / radius)**n
      field%c(at(n, 0):at(n, n)) = factor * field%c(at(n, 0):at(n, n))
      field%s(at(n, 0):at(n, n)) = factor * field%s(at(n, 0):at(n, n))
    end do
    field%gm = gm
    field%radius = radius
  end subroutine

  !> In lower case, and with blanks for colons and equals signs.
  subroutine simplify(line)
    character(*), intent(inout) :: line
    integer :: i
    do i = 1, len(line)
      if (lge(line(i:i), 'A') .and. lle(line(i:i), 'Z')) line(i:i) = achar(iachar(line(i:i)) + 32)
      if (scan(line(i:i), ':=') > 0) line(i:i) = ' '
    end do
  end subroutine

  !> Free text comes first and may use the keywords too, so the last use counts.
  subroutine read_header(text, gm, radius, declared)
    type(text_file), intent(inout) :: text
    real(dp), intent(out) :: gm, radius
    integer, intent(out) :: declared
    character(:), allocatable :: key, written
    real(dp) :: value, degree
    logical :: normalised
    call forget()
    do
      if (.not. text%next_line()) call text%refuse('end_of_head is missing')
      call simplify(text%rest)
      key = text%word()
      written = text%word()
      if (index(key, 'end_of_head') == 1) exit
      if (index(key, 'begin_of_head') == 1) call forget()
      if (key == 'norm') normalised = index(written, 'fully') == 1
      if (is_number(written, value)) then
        if (key == 'earth_gravity_constant' .or. key == 'gravity_constant') gm = value
        if (key == 'radius') radius = value
        if (key == 'max_degree') degree = value
      end if
    end do
    if (gm <= 0 .or. radius <= 0 .or. degree < 0 .or. degree > max_degree) then
      call text%refuse('the header needs earth_gravity_constant, radius, and a max_degree up to '//decimal(max_degree))
    end if
    if (.not. normalised) call text%refuse("the header's norm must be fully_normalized")
    declared = int(degree)
  contains
    subroutine forget()
      gm = -1
      radius = -1
      degree = -1
      normalised = .true.
    end subroutine
  end subroutine

  !> One .gfc file. Its rows may come in any order, and those that are absent count as zero.
  subroutine read_field(path, field)
    use, intrinsic :: iso_fortran_env, only: error_unit
    character(*), intent(in) :: path
    type(tide_field), intent(out) :: field
    type(text_file) :: text
    logical, allocatable :: seen(:)
    real(dp) :: c, s
    integer :: declared, n, m
    call open_text(text, path)
    call read_header(text, field%gm, field%radius, declared)
    allocate (field%c(at(declared, declared)), source=0.0_dp)
    allocate (field%s(at(declared, declared)), source=0.0_dp)
    allocate (seen(at(declared, declared)), source=.false.)
    do while (text%next_line())
      if (text%word() /= 'gfc') call text%refuse("a row 'gfc n m C S' is expected")
      n = text%whole_number('degree', 0, declared)
      m = text%whole_number('order', 0, n)
      if (seen(at(n, m))) call text%refuse('degree '//decimal(n)//' and order '//decimal(m)//' are given twice')
      seen(at(n, m)) = .true.
      c = text%number()
      s = text%number()
      if (text%lacks_line_end() .and. abs(s) > 1e-3_dp) call text%refuse('the file is cut short within a number')
      field%c(at(n, m)) = c
      if (m > 0) field%s(at(n, m)) = s
      field%degree = max(field%degree, n)
      if (abs(c) + abs(s) > 0) field%filled = max(field%filled, n)
    end do
    if (.not. any(seen)) call text%refuse('there are no rows')
    if (.not. all(seen(at(2, 0):))) then
      write (error_unit, '(2a,i0,a)') path, ': warning: rows up to max_degree ', declared, &
        ' are missing, and count as zero'
    end if
  end subroutine

  !> Six integers for each line. Unlike the digits of a Doodson number, they have no 5 added.
  subroutine read_multipliers(path, model)
    character(*), intent(in) :: path
    type(tide_model), intent(inout) :: model
    type(text_file) :: text
    integer :: line, i
    line = count_rows(path)
    allocate (model%multipliers(line, 6))
    call open_text(text, path)
    line = 0
    do while (text%next_line())
      line = line + 1
      do i = 1, 6
        model%multipliers(line, i) = text%whole_number('multiplier', -99, 99)
      end do
      if (text%rest /= '') call text%refuse('only six multipliers are expected')
    end do
  end subroutine

  subroutine read_admittance(path, model)
    character(*), intent(in) :: path
    type(tide_model), intent(inout) :: model
    type(text_file) :: text
    integer :: waves, lines, wave, line
    waves = size(model%cos_fields)
    lines = size(model%multipliers, 1)
    if (count_rows(path) /= waves) call fail(path//': a row is expected for each of the '//decimal(waves)//' waves')
    allocate (model%admittance(waves, lines))
    call open_text(text, path)
    wave = 0
    do while (text%next_line())
      wave = wave + 1
      do line = 1, lines
        model%admittance(wave, line) = text%number()
      end do
      if (text%rest /= '') call text%refuse('a column is expected for each of the '//decimal(lines)//' lines')
    end do
  end subroutine

end module
