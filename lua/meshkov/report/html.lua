-- Pieces of HTML, in which users' text stays text.
local text = require "meshkov.util.text"

local html = {}

---@param value any
---@return string
function html.escape(value)
  return (text.valid_utf8(text.value(value)):gsub("[<>&\"'%c]", function(character)
    return character:find "[^\n\t<>&\"']" and " " or ("&#%d;"):format(character:byte())
  end))
end

---An element that holds text.
---@return string
function html.element(tag, value)
  return ("<%s>%s</%s>"):format(tag, html.escape(value), tag)
end

---A table cell, in which a float shows six digits, and all of them under the pointer.
---@return string
function html.cell(value)
  if math.type(value) ~= "float" then return html.element("td", value == nil and "" or value) end
  return ('<td title="%s">%.6g</td>'):format(text.number(value), value)
end

---@param rows string[] the HTML inside each row
---@return string
function html.table(rows)
  return '<div class="table"><table>\n<tr>' .. table.concat(rows, "</tr>\n<tr>")
    .. "</tr>\n</table></div>"
end

return html
