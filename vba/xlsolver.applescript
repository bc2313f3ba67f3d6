-- Excel for Mac can start a program only through a script. This one starts a command and returns at once.
-- It is given the command's words, one to a line, and returns what went wrong, or nothing.
on StartCommand(theLines)
	set theCommand to ""
	repeat with theLine in paragraphs of theLines
		set theCommand to theCommand & quoted form of (theLine as text) & " "
	end repeat
	try
		do shell script theCommand & "> /dev/null 2>&1 &"
	on error theMessage
		return theMessage
	end try
	return ""
end StartCommand
