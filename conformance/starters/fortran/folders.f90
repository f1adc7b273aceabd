!> Finding a set's file list in its folder. Fortran cannot list a folder, so this calls ftw() of the POSIX C library.
!> Only the driver needs it: your own program can give read_model the path of the file list.
module folders
  use, intrinsic :: iso_c_binding
  use text_files, only: decimal, fail
  implicit none
  private
  public :: find_file_list

  character(:), allocatable :: folder, last_found
  integer :: lists_found

  interface
    integer(c_int) function ftw(path, visitor, open_folders) bind(c)
      import :: c_char, c_funptr, c_int
      character(kind=c_char), intent(in) :: path(*)
      type(c_funptr), value :: visitor
      integer(c_int), value :: open_folders
    end function
  end interface

contains

  !> From a set's folder, or from the file list itself.
  function find_file_list(path) result(file_list)
    character(*), intent(in) :: path
    character(:), allocatable :: file_list
    file_list = path
    if (is_file_list(path)) return
    folder = path//'/.'
    lists_found = 0
    if (ftw(folder//c_null_char, c_funloc(visit), 8) /= 0) call fail(path//': cannot be read as a folder')
    if (lists_found /= 1) call fail(path//': one file named *fileList.txt is expected, not '//decimal(lists_found))
    file_list = path//'/'//last_found
  end function

  logical function is_file_list(path)
    character(*), intent(in) :: path
    is_file_list = path(max(1, len(path) - len('fileList.txt') + 1):) == 'fileList.txt'
  end function

  !> ftw calls this for each entry, also for those of subfolders.
  integer(c_int) function visit(entry, details, entry_type) bind(c)
    character(kind=c_char), intent(in) :: entry(*)
    type(c_ptr), value :: details
    integer(c_int), value :: entry_type
    character(:), allocatable :: name
    integer :: i
    visit = 0
    if (.not. c_associated(details) .or. entry_type < 0) return
    name = ''
    i = 1
    do while (entry(i) /= c_null_char)
      if (i > len(folder) + 1) name = name//entry(i)
      i = i + 1
    end do
    if (is_file_list(name) .and. index(name, '/') == 0 .and. index(name, '.') /= 1) then
      last_found = name
      lists_found = lists_found + 1
    end if
  end function

end module
